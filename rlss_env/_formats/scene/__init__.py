"""The scene file: one whole house in neutral terms. It is version 2 of the rooms file."""
