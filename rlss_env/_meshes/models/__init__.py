"""A function for each kind of furniture, which builds it from named parts to fill its box."""
