"""A syntax tree to its exact value."""
