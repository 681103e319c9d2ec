"""Sweeps and thresholds: a model at many values of one parameter."""
