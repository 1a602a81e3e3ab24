"""Reading the words of a brief."""
