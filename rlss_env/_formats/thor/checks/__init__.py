"""Whether AI2-THOR can load a house file."""
