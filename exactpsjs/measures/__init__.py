"""Distributions, expected time, sweeps, thresholds and audits."""
