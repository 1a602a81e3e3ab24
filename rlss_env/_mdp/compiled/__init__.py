"""The compiled part of the decision process."""
