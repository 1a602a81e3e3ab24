"""Small objects on the furniture."""
