"""From a `House` to house JSON."""
