"""Whole houses: the pipeline, and data sets of any size."""
