"""Furnishing rooms and houses into files."""
