"""Proofs that a verdict can change only at the roots of a polynomial. docs/parameters.md has the argument."""


class NoProof(Exception):
    """This way of proving does not apply. The message says why, for the user."""
