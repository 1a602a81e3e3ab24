"""Outlines, rooms and houses as immutable values."""
