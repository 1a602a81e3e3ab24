"""Extracting the relation graph of a furnished room."""
