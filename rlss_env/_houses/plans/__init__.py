"""Generating a floor plan, with its doors, from a house spec."""
