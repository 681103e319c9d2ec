"""The distributions of work and of time, as power series over a circuit."""
