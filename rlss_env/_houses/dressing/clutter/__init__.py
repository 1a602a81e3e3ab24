"""What makes a home look lived in: the contents of its furniture, and groups of things in use."""
