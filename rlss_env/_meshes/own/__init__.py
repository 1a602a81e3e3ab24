"""A user's own models: the files that a catalog names, and how they are fitted to pieces."""
