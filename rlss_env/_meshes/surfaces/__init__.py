"""What surfaces look like: materials, procedural textures, and the palette of a house."""
