"""Generators of models, each of a size that can be chosen."""
