"""Furnishing houses whose walls exist already: stored ones, and users' own homes."""
