"""Formulas in the existential theory of the reals, and z3."""
