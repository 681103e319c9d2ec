"""What a reader is told, and in which order. Text and LaTeX lay out the same outline."""

import shlex
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from ..checker.model import Price, Rules
from ..clock import checkpoint
from ..model.quantities import Quantity
from ..rules.record import Finding, Step
from ..rules.table import definitions, rule_named
from ..rules.terms import Named, value
from .claims import Derivation
from .formulas import Formulas, bits, printed_bits
from .notation import Notation
from .replay import Argument

# What is past one of these is summarised, since nobody would check it by hand.
MOST_RULES, MOST_TERMS, MOST_STEPS, MOST_CONDITIONS = 40, 150, 30, 80
MOST_BITS, MOST_BITS_A_STEP = 700, 20_000
_EXCERPT = 6

_Item = TypeVar("_Item")


class Paragraph(NamedTuple):
    text: str
    title: str = ""


class Lines(NamedTuple):
    """Formulas, each on a line of its own, or else `flowing` one after another."""

    formulas: list[str]
    flowing: bool = False


Block = Paragraph | Lines


class Source(NamedTuple):
    """The certificate's file."""

    name: str
    sha256: str

    @property
    def command(self) -> str:
        return f"exactpsjs check {shlex.quote('./' * self.name.startswith('-') + self.name)}"


def _rule_count(model: Rules) -> int:
    return sum(map(len, model.rows.values()))


def _counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def _in_words(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


class Outline:
    def __init__(self, argument: Argument, notation: Notation, full: bool) -> None:
        self.argument, self.notation, self.full = argument, notation, full
        self.state, self.graph = argument.state, argument.state.graph
        self.formulas = Formulas(argument.state, notation)
        self.say, self.math = notation.sentence, notation.math
        self.is_summary = False
        self._told: set[str] = set()
        self._longest_list = MOST_TERMS if _rule_count(argument.viewed) <= MOST_RULES else 2 * _EXCERPT

    def _fits(self, *sizes_and_limits: tuple[int, int]) -> bool:
        fits = self.full or all(size <= limit for size, limit in sizes_and_limits)
        self.is_summary |= not fits
        return fits

    def _listed(self, items: Sequence[_Item], spell: Callable[[_Item], str]) -> str:
        shown = items if self._fits((len(items), self._longest_list)) else items[:_EXCERPT]
        rest = [f"{len(items) - len(shown):,} more"] * (len(shown) < len(items))
        return _in_words([*map(spell, shown), *rest])

    def _nodes(self, nodes: Sequence[int]) -> str:
        return self._listed(nodes, lambda node: self.math(self.formulas.node(node)))

    def _names(self, names: Sequence[str]) -> str:
        return self._listed(names, lambda name: self.math(self.notation.name(name)))

    def _is_new(self, text: str) -> bool:
        is_new = text not in self._told
        self._told.add(text)
        return is_new

    def model(self) -> Iterator[Block]:
        model = self.argument.model
        start = self.math(self.notation.tree(model.start))
        if not self._fits((_rule_count(model), MOST_RULES)):
            yield Paragraph(
                f"The system starts at {start}. It has {self._size(model)}, listed in the certificate."
            )
            return
        states = (
            f"the state{'s' * (len(model.states) > 1)} {self._names(model.states)}"
            if model.states
            else "no states"
        )
        yield Paragraph(f"The system starts at {start}. It has {states}, and these rules:")
        yield self._rules(model)
        if model.prices:
            yield Paragraph(
                "What a rule pays stands in braces. Otherwise it pays 1 for work, and 0 for a cost."
            )
        if model.results:
            numbers = [
                f"{self.notation.name(q)} = {self.notation.rational(n)}" for q, n in model.results.items()
            ]
            yield Paragraph("The result is the number of the exit, plus the gains, less the losses:")
            yield Lines(list(map(self.math, numbers)), flowing=True)

    def _size(self, model: Rules) -> str:
        sizes = (len(model.states), "state"), (len(model.rows), "symbol"), (_rule_count(model), "rule")
        return _in_words([_counted(*size) for size in sizes])

    def _rules(self, model: Rules) -> Lines:
        notation, lines = self.notation, []
        for left, row in model.rows.items():
            checkpoint()
            denominator = sum(row.values())
            rules = [
                notation.rule(
                    notation.tree(left),
                    notation.tree(right) + self._price(price),
                    notation.rational(Fraction(weight, denominator)),
                )
                for (right, price), weight in model.outcomes(left).items()
            ]
            lines += notation.row(rules)
        return Lines(lines)

    def _price(self, price: Price) -> str:
        notation = self.notation
        amounts = [f"{notation.name(cost)} = {notation.rational(amount)}" for cost, amount in price]
        return f"{notation.gap}{notation.braced(amounts)}" * bool(price)

    def claims(self) -> list[str]:
        return [self.formulas.claim(derivation.claim) for derivation in self.argument.derivations]

    def meanings(self) -> str:
        """What the quantities of the claims are."""
        claims = {self.formulas.quantity(claim): claim.asked for _, claim, _, _ in self.argument.derivations}
        meanings = [f"{self.math(name)} is {Quantity.of(asked).meaning}" for name, asked in claims.items()]
        return f"Here {_in_words(meanings)}."

    def proof(self) -> Iterator[Block]:
        argument = self.argument
        yield from self._view()
        shown = self._fits((_rule_count(argument.viewed), MOST_RULES))
        if shown and argument.steps:
            yield from self._graph_facts()
        if argument.uses_equations:
            shown = shown and self._fits((sum(map(len, self.state.facts.equations.terms)), MOST_TERMS))
            yield from self._equations(shown)
        steps = (
            argument.steps if self._fits((len(argument.steps), MOST_STEPS)) else argument.steps[:MOST_STEPS]
        )
        if terms := definitions(step.rule for step in steps):
            yield Paragraph(self.say(" ".join(terms)), "Notation.")
        for step in steps:
            yield from self._step(step, shown)
        if rest := argument.steps[len(steps) :]:
            rules = _in_words(list(dict.fromkeys(step.rule.replace("_", " ") for step in rest)))
            yield Paragraph(
                f"The certificate has {_counted(len(rest), 'more step')}, by {rules}.", "Further steps."
            )
        for derivation in argument.derivations:
            yield from self._derivation(derivation)

    def _view(self) -> Iterator[Block]:
        argument, notation = self.argument, self.notation
        if argument.merge:
            renamings = self._listed(
                list(argument.merge.items()),
                lambda pair: self.math(notation.symbols(" ↦ ").join(map(notation.name, pair))),
            )
            text = f"Renaming {renamings} maps each step of a run to a step with the same probability. "
            if self._fits((_rule_count(argument.viewed), MOST_RULES)):
                yield Paragraph(f"{text}So it is enough to consider these rules:", "Merging.")
                yield self._rules(argument.viewed)
            else:
                yield Paragraph(f"{text}It leaves {self._size(argument.viewed)}.", "Merging.")
        if self.state.facts.graph.stopped:
            stopped = [
                n
                for n in self.graph.symbols_in(self.graph.reached)
                if self.graph.stuck in self.graph.rules[n]
            ]
            text = (
                "From {}, a run never terminates and stays within bounded space. Let each such symbol end at "
                "once, stuck. Space stays bounded exactly as often as this changed system terminates."
            )
            yield Paragraph(self.say(text, self._nodes(stopped)), "Space.")
        elif any(Quantity.of(claim.asked).kind.stops_bounded_runs for _, claim, _, _ in argument.derivations):
            text = (
                "Each symbol that cannot terminate reaches trees of any size. "
                "So space stays bounded exactly as often as the run terminates."
            )
            yield Paragraph(text, "Space.")
        if endless := [n for n in self.graph.symbols_in(self.graph.reached) if not self.graph.exits[n]]:
            yield Paragraph(f"No run from {self._nodes(endless)} terminates.", "Endless runs.")

    def _graph_facts(self) -> Iterator[Block]:
        graph, sentences = self.graph, []
        for node in sorted(graph.joins.keys() & graph.component_of.keys()):
            joins = f"the join{'s' * (len(graph.joins[node]) > 1)} {self._nodes(graph.joins[node])}"
            stuck = "cannot" if graph.always_joins(node) else "can also"
            sentences.append(f"The split {self._nodes([node])} can form {joins}, and {stuck} get stuck.")
        if sentences:
            yield Paragraph(" ".join(sentences), "Joins.")

    def _equations(self, shown: bool) -> Iterator[Block]:
        names, notation = self.state.facts.equations.names, self.notation
        legend = ["$[t↓]$ is the probability that the tree $t$ terminates."]
        if not self.formulas.has_one_exit:
            legend = [
                "$[t↓e]$ is the probability that the tree $t$ ends with the exit $e$, and $[t↓]$ that it "
                "ends at all. An exit is a state that a join or a claim names, or $⊥$ for any other "
                "terminal tree."
            ]
        if any(":join" in name for name in names):
            legend.append(
                "$[t ▷ j]$ is the probability that the children of $t$ end as the states listed in $j$."
            )
        if any(":miss" in name for name in names):
            missed = self.math(f"[t{notation.symbols(' ▷ ')}{notation.keyword('none')}{notation.gap}k]")
            legend.append(f"{missed} is the probability that its first $k$ children end, and begin no join.")
        if shown:
            legend.append("Those that are not 0 are the least solution $μ$ of these equations $x = f(x)$:")
        else:
            count = _counted(len(names) - 1, "equation")
            legend.append(f"Those that are not 0 are the least solution $μ$ of {count} $x = f(x)$.")
        if len(names) > 1:
            yield Paragraph(self.say(" ".join(legend)), "Equations.")
        if shown and len(names) > 1:
            yield Lines([self.math(self.formulas.equation(k)) for k in range(1, len(names))])

    def _step(self, step: Step, model_shown: bool) -> Iterator[Block]:
        checkpoint()
        formulas = self.formulas
        theorem = rule_named(step.rule).theorem if self._is_new(step.rule) else "The same rule applies again."
        title = f"Step {step.number} ({step.rule.replace('_', ' ')})."
        yield Paragraph(self.say(theorem), title)
        conditions = [condition for condition in step.conditions if not condition.routine]
        longest = max((bits(value(entry)) for entries in step.witnesses for entry in entries), default=0)
        shown = model_shown and self._fits(
            (len(conditions) + len(step.derived), MOST_CONDITIONS), (longest, MOST_BITS)
        )
        terms = [
            *(side for c in conditions for side in (c.left, c.right)),
            *(b.body for _, b in step.derived),
        ]
        shown = shown and self._fits((sum(map(printed_bits, terms)), MOST_BITS_A_STEP))
        if step.witnesses:
            yield Paragraph("Witness:")
        if step.rule == "number_field" and self.state.root is not None:
            polynomial = self.state.root[0]
            if self._fits((sum(map(bits, polynomial)), 4 * MOST_BITS)):
                yield Lines([self.math(f"P(x) = {self.notation.polynomial(polynomial, 'x')}")])
            else:
                yield Lines([self.say(f"$P$, of degree {len(polynomial) - 1}")])
        yield from (self._witness(entries, shown) for entries in step.witnesses)
        if shown and (conditions or step.derived):
            yield Paragraph("Check:")
            derived = [formulas.derived(*bound) for bound in step.derived]
            yield Lines([self.math(line) for line in (*derived, *map(formulas.condition, conditions))])
        elif conditions or step.derived:
            counts = (len(conditions), "condition"), (len(step.derived), "new bound")
            checked = _in_words([_counted(*count) for count in counts if count[0]])
            yield Paragraph(f"Check: {checked}, which the checker has verified in exact arithmetic.")
        findings = " ".join(map(self._finding, step.findings)) or "Nothing new follows."
        yield Paragraph(f"Conclusion: {findings}")

    def _witness(self, entries: list[Named], exactly: bool) -> Lines:
        shown = entries if exactly or len(entries) <= 2 * _EXCERPT else entries[:_EXCERPT]
        rest = [f"and{self.notation.tie}{len(entries) - len(shown):,}{self.notation.tie}more"] * (
            len(shown) < len(entries)
        )
        return Lines(
            [*(self.math(self.formulas.entry(entry, exactly)) for entry in shown), *rest], flowing=True
        )

    def _class(self, number: int) -> str:
        symbols = self.graph.symbols_in(self.graph.components[number])
        shown = symbols if self.full or len(symbols) <= 4 else symbols[:1]
        members = [
            *map(self.formulas.node, shown),
            *[self.notation.symbols("…")] * (len(shown) < len(symbols)),
        ]
        return self.math(self.notation.braced(members))

    def _finding(self, finding: Finding) -> str:
        if finding.classes:
            noun = "the class" if len(finding.classes) == 1 else "each of the classes"
            return self.say(finding.sentence, f"{noun} {self._listed(finding.classes, self._class)}")
        if finding.nodes:
            return self.say(finding.sentence, self._nodes(finding.nodes))
        if finding.unknowns:
            return self.say(
                finding.sentence,
                self._listed(finding.unknowns, lambda k: self.math(self.formulas.unknown(k))),
            )
        if finding.number is not None:
            start = self.formulas.node(self.graph.start)
            return self.say(
                finding.sentence, self.math(f"r[{start}] {self.formulas.result(value(finding.number))}")
            )
        return self.say(finding.sentence)

    def _derivation(self, derivation: Derivation) -> Iterator[Block]:
        _, claim, reasons, conditions = derivation
        conditions = [condition for condition in conditions if not condition.routine]
        text = self.say(" ".join(reason for reason in reasons if not conditions or self._is_new(reason)))
        title, hence = "Result." * self._is_new("Result."), f"Hence {self.formulas.claim(claim)}."
        lines = [self.math(self.formulas.condition(condition)) for condition in conditions]
        lines = [line for line in lines if self._is_new(line)]
        if not self._fits((sum(map(len, lines)), 8 * MOST_BITS)):
            text, lines = f"{text} The checker has verified the comparison in exact arithmetic.", []
        if not lines:
            yield Paragraph(f"{text} {hence}".strip(), title)
            return
        yield Paragraph(text or "Likewise:", title)
        yield Lines(lines)
        yield Paragraph(hence)
