"""The task Fit: a tight room, and a list of pieces that all have to go in."""
