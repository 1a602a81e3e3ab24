"""Whether a room meets a brief. This shares no code with the search, so that it can check it."""
