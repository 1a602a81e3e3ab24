"""From a room as a user drew it to a valid `Outline`."""
