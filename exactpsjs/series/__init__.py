"""Runs counted step by step, in exact or ball arithmetic. The checker does not see this."""
