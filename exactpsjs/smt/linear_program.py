"""An exact linear program, solved by z3."""

from collections.abc import Sequence
from fractions import Fraction

from ..checker.numerals import read_rational
from ..clock import checkpoint, seconds_left
from ..rationals import number_text


def nonnegative_combination(
    vectors: Sequence[Sequence[Fraction]], gains: Sequence[Fraction | int]
) -> list[Fraction] | None:
    """Factors under which the vectors sum to one with no negative entry, and the gains to at least 1."""
    if not any(gains):
        return None
    if len(vectors) == 1:
        factor = 1 / Fraction(gains[0])
        return [factor] if all(factor * entry >= 0 for entry in vectors[0]) else None
    import z3

    # A context of its own makes the answer independent of earlier calls.
    context = z3.Context()
    factors = [z3.Real(f"c{number}", context) for number in range(len(vectors))]

    def combined(entries: Sequence[Fraction | int]) -> z3.ArithRef:
        pairs = zip(factors, entries)
        return z3.Sum([factor * z3.RealVal(number_text(Fraction(c)), context) for factor, c in pairs if c])

    solver = z3.SolverFor("QF_LRA", ctx=context)
    solver.set("timeout", int(1000 * min(max(seconds_left(), 0.001), 2**20)))
    solver.add([combined(entries) >= 0 for entries in dict.fromkeys(zip(*vectors)) if any(entries)])
    solver.add(combined(gains) >= 1)
    if solver.check() != z3.sat:
        checkpoint()
        return None
    model = solver.model()
    return [read_rational(model.eval(factor, model_completion=True).as_string()) for factor in factors]
