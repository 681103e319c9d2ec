"""Guesses in floats and balls. Nothing here is trusted."""
