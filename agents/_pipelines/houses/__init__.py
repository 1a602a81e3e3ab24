"""Generating whole houses."""
