"""Photographing one house into arrays, and any number into a data set."""
