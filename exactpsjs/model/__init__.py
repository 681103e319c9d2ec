"""Models: their rules, the builder, and the syntax of names, numbers and queries."""
