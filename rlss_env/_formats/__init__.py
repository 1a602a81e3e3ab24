"""Rooms files and house JSON. Only these modules know the shapes of either."""
