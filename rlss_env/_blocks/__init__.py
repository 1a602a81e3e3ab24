"""The paper's second task: block towers with pigs in them, as Science Birds levels."""
