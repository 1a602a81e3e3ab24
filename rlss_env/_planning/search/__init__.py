"""The backtracking search for a layout that meets a brief."""
