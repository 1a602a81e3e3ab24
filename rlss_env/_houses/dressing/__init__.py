"""What a house gets after its furniture: windows, pictures, small objects and states."""
