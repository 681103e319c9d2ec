"""Why a model terminates or not, and how near it is to criticality. Each sentence states a proved fact."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from ..prover.readings import Enclosure
from ..rationals import decimal_text, magnitude, rounded
from .findings import HAS_FINITE_WORK, TERMINATES, Findings
from .growth import NEAR, is_sharp
from .languages import Language
from .recursions import Recursion, Standing

_DEFINITION = "A growth rate is the mean factor by which a recursion grows per generation; 1 is critical."
_UNCERTIFIED = "The figures for growth rates come from proved bounds, but have no certificate."
_MOST_SENTENCES, _DIGITS = 4, 3
_LEAST_GAP_IN_DECIMALS = Fraction(1, 10**6)


class Reasons:
    def __init__(self, found: Findings, language: Language) -> None:
        self.found, self.language = found, language
        self.footnotes: list[str] = []
        self._shows_figures = False

    def having(self, *standings: Standing | None) -> list[Recursion]:
        return [recursion for recursion in self.found.recursions if recursion.standing in standings]

    def termination(self) -> list[str]:
        sentences = list(self._termination())
        uses_rates = any("growth rate" in sentence for sentence in sentences)
        self.footnotes = [_DEFINITION] * uses_rates + [_UNCERTIFIED] * self._shows_figures
        return sentences

    def _termination(self) -> Iterator[str]:
        found, language = self.found, self.language
        verdict = found.verdict(TERMINATES)
        if verdict and not found.recursions:
            yield f"because no {language.run} is longer than a fixed number of steps"
        elif verdict and (found.verdict(HAS_FINITE_WORK) or not self.having(None, Standing.CRITICAL)):
            yield f"because each {language.recursion} dies out: its growth rate is below 1"
        elif verdict:
            # Almost sure termination gives ρ <= 1 on each class: Lemma 4 of docs/soundness.md.
            yield f"because each {language.recursion} can end, and none has a growth rate above 1"
        elif verdict is False:
            faults = self.having(Standing.ENDLESS, Standing.SUPERCRITICAL)
            for number, fault in enumerate(_few(faults, self.fault)):
                yield f"{'and' if number else 'because'} {fault}"
        yield from _few(self.having(Standing.CRITICAL), self.critical)
        near = [recursion for recursion in found.recursions if _is_near(recursion)]
        yield from _few(sorted(near, key=lambda recursion: _distance(recursion.rate)), self.near)

    def infinite_work(self) -> Iterator[str]:
        verdict, critical = self.found.verdict(TERMINATES), self.having(Standing.CRITICAL)
        if verdict is False:
            yield f"because a {self.language.run} may never end"
        elif critical:
            yield f"because {self.language.subject(critical[0].symbols)} is critical"
        elif verdict:
            yield f"because a {self.language.recursion} is critical"

    def fault(self, recursion: Recursion) -> str:
        if recursion.standing is Standing.ENDLESS:
            return self.language.never_ends(recursion.symbols)
        rate, subject = recursion.rate, self.language.subject(recursion.symbols)
        is_shown = rate.lower > 1 and is_sharp(rate) and not _is_near(recursion)
        self._shows_figures |= is_shown
        return f"{subject} can grow for ever" + (
            f": its growth rate is {_about(rate, 0)}" if is_shown else ""
        )

    def critical(self, recursion: Recursion) -> str:
        return f"{self.language.subject(recursion.symbols)} is critical: its growth rate is exactly 1"

    def near(self, recursion: Recursion) -> str:
        rate, self._shows_figures = recursion.rate, True
        if not is_sharp(rate) or rate.upper == rate.lower == 1:
            distance = _distance(rate)
            figure = f"within {decimal_text(rounded(distance, 1, up=True))} of 1" if distance else "exactly 1"
        else:
            figure = f"{_about(rate, 1)} {'above' if rate.lower > 1 else 'below'} 1"
            if _distance(rate) >= _LEAST_GAP_IN_DECIMALS:
                figure = f"{_about(rate, 1, as_rate=True)}, {figure}"
        return f"near criticality: the growth rate of {self.language.subject(recursion.symbols)} is {figure}"


def _few(recursions: Sequence[Recursion], sentence: Callable[[Recursion], str]) -> list[str]:
    """In a program, one loop can be many recursions, one for each value of its other variables."""
    sentences = list(dict.fromkeys(map(sentence, recursions)))
    rest = len(sentences) - _MOST_SENTENCES
    return sentences if rest <= 1 else [*sentences[:_MOST_SENTENCES], f"likewise for {rest:,} more"]


def _distance(rate: Enclosure) -> Fraction:
    return Fraction(max(rate.upper - 1, 1 - rate.lower))


def _is_near(recursion: Recursion) -> bool:
    lower, upper = recursion.rate
    return recursion.standing is not Standing.CRITICAL and lower > 1 - NEAR and upper < 1 + NEAR


def _about(rate: Enclosure, origin: int, as_rate: bool = False) -> str:
    """The distance from `origin`, to a few digits."""
    gap = Fraction(rate.upper) - origin
    short = round(gap, _DIGITS - 1 - magnitude(gap))
    is_exact = rate.lower == rate.upper and short == gap
    return "about " * (not is_exact) + decimal_text(origin + short if as_rate else abs(short))
