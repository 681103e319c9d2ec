"""Expected time, which is not algebraic: enclosed with a proved bound on its tail."""
