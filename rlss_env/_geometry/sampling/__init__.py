"""Random empty rooms."""
