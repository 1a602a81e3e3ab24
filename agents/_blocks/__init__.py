"""Agents that build levels of blocks."""
