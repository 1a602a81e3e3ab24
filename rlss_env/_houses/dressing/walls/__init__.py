"""Windows, paintings and wall TVs."""
