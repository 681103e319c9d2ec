"""The system in words: its rules and their prices, how the proof views it, and its equations."""

import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from ..checker.model import FREE, Price, Rules
from ..checker.prices import GAIN, LOSS, WORK
from ..checker.ranges import ending_in
from ..clock import checkpoint
from ..model.quantities import Quantity
from ..rationals import number_text
from .layout import Block, Lines, Paragraph
from .narrator import MOST_RULES, MOST_TERMS, Narrator, counted, in_words, rule_count

_WAITING_CALLER = re.compile(r"\w+'*\.line\d")
_BRACKETS = {
    "ends": "that the tree $t$ ends with the exit $e$",
    "any": "that the tree $t$ terminates",
    "join": "that the children of $t$ end as in $j$",
    "miss": "that the first $k$ children of $t$ end, and begin no join",
}


class System:
    def __init__(self, narrator: Narrator) -> None:
        self.narrator, self.argument, self.graph = narrator, narrator.argument, narrator.graph
        self.notation, self.legend, self.say = narrator.notation, narrator.legend, narrator.say
        prices = [price for row in self.argument.model.prices.values() for _, price in row]
        self.costs = list(dict.fromkeys(cost for price in prices for cost, _ in price))
        self._has_one_sum = len(set(self.costs) - {WORK}) == 1 or set(self.costs) <= {WORK, GAIN, LOSS}

    def model(self) -> Iterator[Block]:
        narrator, model = self.narrator, self.argument.model
        opening = (
            f"The probabilistic split-join system starts at {narrator.math(self.legend.tree(model.start))}."
        )
        if not narrator.fits((rule_count(model), MOST_RULES)):
            yield Paragraph(f"{opening} It has {self._size(model)}, listed in the certificate.")
            return
        states = f"the state{'s' * (len(model.states) > 1)}" if model.states else "no states"
        names = model.states and f" {narrator.listed(model.states, self.legend.name)}"
        yield Paragraph(f"{opening} It has {states}{names or ''}, and these rules, with their probabilities:")
        yield self._rules(model)
        if sentences := [*self._about_calls(), *self._about_prices(), *self._about_results()]:
            yield Paragraph(" ".join(sentences))

    def _size(self, model: Rules) -> str:
        sizes = (len(model.states), "state"), (len(model.rows), "symbol"), (rule_count(model), "rule")
        return in_words([counted(*size) for size in sizes])

    def _rules(self, model: Rules) -> Lines:
        notation, tree, rows = self.notation, self.legend.tree, []
        for left, row in model.rows.items():
            checkpoint()
            whole = sum(row.values())
            rules = [
                notation.rule(tree(left), tree(right), Fraction(weight, whole), self._price(price))
                for (right, price), weight in model.outcomes(left).items()
            ]
            rows.append(notation.row(rules))
        return Lines(rows)

    def _cost(self, cost: str) -> str:
        return self.narrator.formulas.cost(cost)

    def _price(self, price: Price) -> str:
        if price == FREE:
            return self.notation.keyword("free")
        return self.notation.comma.join(
            f"{'-' if cost == LOSS else '+'}{self.notation.inline(amount)}"
            + ("" if self._has_one_sum else self.notation.gap + self._cost(cost))
            for cost, amount in price
        )

    def _about_calls(self) -> Iterator[str]:
        if any(_WAITING_CALLER.match(state) for state in self.argument.model.states):
            yield (
                "As in a compiled program, a call stands in angle brackets beside a state that names "
                "the line where its caller waits. A rule with such brackets on its left is a return."
            )

    def _about_prices(self) -> Iterator[str]:
        place = self.notation.place_of_prices
        if costs := [cost for cost in self.costs if cost != WORK]:
            if set(costs) <= {GAIN, LOSS}:
                yield f"What a rule adds to the result is its gain or loss, and stands {place}."
            else:
                totals = in_words([self.narrator.math(self._cost(cost)) for cost in costs])
                added = "" if costs == ["cost"] else f", which it adds to {totals},"
                yield f"The cost of a rule{added} stands {place}, unless it is 0."
        if WORK in self.costs:
            yield "For work and time, a free rule costs 0, and any other rule 1."

    def _about_results(self) -> Iterator[str]:
        results, notation = self.argument.model.results, self.notation
        if not results:
            return
        more = ", plus the gains, less the losses" * bool({GAIN, LOSS}.intersection(self.costs))
        named = [state for state, number in results.items() if state != number_text(number)]
        unlisted = set(self.argument.model.states) - set(results)
        if any(state.lstrip("-")[:1].isdigit() for state in unlisted):
            named = list(results)
        yield f"The result of a run is the number that its last state stands for{more}."
        if named:
            numbers = self.narrator.listed(
                named,
                lambda q: f"{self.legend.name(q)}{notation.symbols(' ↦ ')}{notation.rational(results[q])}",
            )
            yield f"Here {numbers}."

    def view(self) -> Iterator[Block]:
        narrator, argument, graph = self.narrator, self.argument, self.graph
        if argument.merge:
            renamings = narrator.listed(
                list(argument.merge.items()),
                lambda pair: self.notation.symbols(" ↦ ").join(map(self.legend.name, pair)),
            )
            text = "Renaming {} maps each step of a run to a step with the same probability"
            text = self.say(f"{text}«priced: and cost».", renamings)
            if narrator.shows_rules:
                yield Paragraph(f"{text} So it is enough to consider these rules:", "Merging.")
                yield self._rules(argument.viewed)
            else:
                yield Paragraph(f"{text} It leaves {self._size(argument.viewed)}.", "Merging.")
        symbols = graph.symbols_in(graph.reached)
        if graph.stopped:
            text = (
                "From {}, a run never terminates and stays within bounded space. Let each such symbol end at "
                "once. Space stays bounded exactly as often as this changed system terminates."
            )
            yield Paragraph(
                self.say(text, narrator.nodes([a for a in symbols if a in graph.stopped])), "Space."
            )
        elif any(Quantity.of(each.claim.asked).kind.stops_bounded_runs for each in argument.derivations):
            text = (
                "Each symbol that cannot terminate reaches trees of any size. "
                "So space stays bounded exactly as often as the run terminates."
            )
            yield Paragraph(self.say(text), "Space.")
        if endless := [a for a in symbols if not graph.exits[a]]:
            yield Paragraph(f"No run from {narrator.nodes(endless)} terminates.", "Endless runs.")

    def joins(self) -> Iterator[Block]:
        graph, nodes, alike = self.graph, self.narrator.nodes, defaultdict(list)
        for node in sorted(graph.joins.keys() & graph.component_of.keys()):
            alike[graph.always_joins(node), tuple(graph.joins[node])].append(node)
        sentences = [
            self.say(
                "At {}, the children form "
                + ("one of the joins {}" if joins[1:] else "the join {}")
                + (" whenever they end." if always else ", or end in no join, or never end."),
                nodes(splits),
                nodes(joins),
            )
            for (always, joins), splits in alike.items()
        ]
        if sentences:
            yield Paragraph(" ".join(sentences), "Joins.")

    def needed_unknowns(self) -> list[int]:
        """Those that the proof speaks of, and all that their equations use."""
        facts, steps = self.narrator.state.facts, self.argument.steps
        labels = [
            *(entry.label for step in steps for vector in step.witnesses for entry in vector),
            *(bound.label for step in steps for _, bound in step.derived),
            *(condition.label for step in steps for condition in step.conditions if condition.label),
        ]
        roots = {label.unknown for label in labels if label.unknown is not None}
        roots.update(k for step in steps for k in step.unknowns)
        infinite = {k for step in steps for finding in step.findings for k in finding.unknowns}
        # An infinite moment matters only if the equations of the start lead to it.
        for each in self.argument.derivations if infinite else ():
            if Quantity.of(each.claim.asked).is_conditional:
                exits = ending_in(facts, each.claim.asked.exit_text)
                roots.update(facts.equations.unknowns[self.graph.start][e] for e in exits)
        roots |= infinite
        return sorted(k for block in facts.equations.behind(roots) for k in block) if roots else []

    def fits(self, unknowns: list[int]) -> bool:
        terms = sum(len(self.narrator.state.facts.equations.terms[k]) for k in unknowns)
        return self.narrator.shows_rules and self.narrator.fits((terms, MOST_TERMS))

    def equations(self, unknowns: list[int], shown: bool) -> Iterator[Block]:
        """Call it when the steps have been spelled, so that it knows which brackets they use."""
        formulas = self.narrator.formulas
        lines = [self.narrator.math(formulas.equation(k)) for k in unknowns if shown]
        if shown and unknowns:
            text = "these unknowns, with their equations:" if lines[1:] else "one unknown:"
            yield Paragraph(self._brackets() + self.say(f"The proof needs {text}"), "Equations.")
            yield Lines(lines)
        elif unknowns:
            text = f"The proof needs {counted(len(unknowns), 'unknown')}."
            yield Paragraph(self._brackets() + self.say(text), "Equations.")

    def _brackets(self) -> str:
        notation = self.notation
        ends, forms = notation.ends, notation.forms
        samples = ends("t", "e"), ends("t", ""), forms("t", "j"), forms("t", notation.symbols("¬k"))
        used = [
            (notation.math(sample), self.say(meaning))
            for sample, (kind, meaning) in zip(samples, _BRACKETS.items())
            if kind in self.narrator.formulas.brackets
        ]
        parts = [
            f"{sample} {'is the probability ' * (not n)}{meaning}" for n, (sample, meaning) in enumerate(used)
        ]
        return ", and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]])) + ". " * bool(parts)
