"""From house JSON to rooms and houses."""
