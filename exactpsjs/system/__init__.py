"""The graph and the equations of a model, as the prover sees them."""
