"""The independent check of a house: its format, and its geometry by Shapely."""
