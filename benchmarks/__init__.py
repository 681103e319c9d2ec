"""Model families, baselines, and the runner: `python -m benchmarks`."""
