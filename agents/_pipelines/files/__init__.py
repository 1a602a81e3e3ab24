"""Furnishing rooms, houses and levels into files."""
