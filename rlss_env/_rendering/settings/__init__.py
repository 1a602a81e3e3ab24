"""What a user can set for photographs."""
