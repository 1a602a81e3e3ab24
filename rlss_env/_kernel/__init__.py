"""The compiled placement kernel: the only implementation of the rules."""
