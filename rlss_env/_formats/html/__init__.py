"""A page that shows a house in 3D, and needs no network."""
