"""Listing and describing legal poses. Every pose is checked by the kernel's own staging."""
