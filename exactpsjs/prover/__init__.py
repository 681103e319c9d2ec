"""Finds proof steps, and has the checker accept them."""
