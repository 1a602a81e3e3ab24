"""Mending a floor plan as a whole, so that its rooms agree on what lies between them."""
