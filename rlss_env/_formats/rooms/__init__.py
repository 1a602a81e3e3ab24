"""Rooms files: separate rooms, empty or furnished, as people write them."""
