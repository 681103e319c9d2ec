"""The steps of a proof in words: the witness, the conditions with the numbers put in, and what follows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ..clock import checkpoint
from ..rules.record import Finding, Step
from ..rules.table import rule_named
from ..rules.terms import Condition, Named, Operation, Term, holds, value
from .formulas import bits, printed_bits
from .layout import Block, Lines, Paragraph
from .narrator import EXCERPT, MOST_BITS, MOST_BITS_A_STEP, MOST_CONDITIONS, Narrator, counted, in_words
from .replay import Argument

_LONGEST_INLINE = 60
_WEAK = {"<": "≤", ">": "≥"}


def drop_unused_bounds(argument: Argument) -> None:
    """A bound that a step derives is needed only if a condition, or a needed bound, is worked out from it."""
    if any(step.for_solvers is not tuple for step in argument.steps):
        return  # Conditions that are not printed may use any bound.
    conditions = [c for step in argument.steps for c in step.conditions]
    conditions += [c for derivation in argument.derivations for c in derivation.conditions]
    pending: list[Term] = [side for condition in conditions for side in (condition.left, condition.right)]
    used = set()
    while pending and any(step.derived for step in argument.steps):
        term = pending.pop()
        if isinstance(term, Operation):
            pending += term.operands
        elif isinstance(term, Named) and term.identifier not in used:
            used.add(term.identifier)
            pending.append(term.body)
    for step in argument.steps:
        step.derived = [(relation, bound) for relation, bound in step.derived if bound.identifier in used]


def gathered(steps: list[Step]) -> list[Step]:
    """Steps in a row that apply one rule, each to its own classes, become one. An empty step goes."""
    found: list[Step] = []
    for step in steps:
        last = found[-1] if found and found[-1].rule == step.rule else None
        if last and rule_named(step.rule).is_classwise and _on_other_nodes(last, step):
            last.witnesses[0] += step.witnesses[0]
            last.conditions += step.conditions
            classes = [*last.findings[0].classes, *step.findings[0].classes]
            last.findings = [step.findings[0]._replace(classes=classes)]
        elif step.conditions or step.derived or step.findings:
            found.append(step)
    return found


def _on_other_nodes(first: Step, second: Step) -> bool:
    if not (first.findings and second.findings):
        return False
    return {entry.label for entry in first.witnesses[0]}.isdisjoint(e.label for e in second.witnesses[0])


def _visible(step: Step) -> list[Condition]:
    return [condition for condition in step.conditions if not condition.routine]


class Steps:
    """With `in_detail` false, no step shows its calculations."""

    def __init__(self, narrator: Narrator, in_detail: bool) -> None:
        self.narrator, self.in_detail = narrator, in_detail
        self.formulas, self.notation = narrator.formulas, narrator.notation
        self.say, self.math = narrator.say, narrator.math
        self.rules: list[str] = []  # Those that have been cited, in order.

    def told(self, steps: Sequence[Step]) -> Iterator[Block]:
        runs: list[list[Step]] = []
        for step in steps:
            checkpoint()
            if runs and len(runs[-1]) == 1 and self._are_twins(runs[-1][0], step):
                runs[-1].append(step)
            else:
                runs.append([step])
        for number, run in enumerate(runs, 1):
            first, *rest = self._run(run)
            assert isinstance(first, Paragraph)
            title = f"Step {number}." if runs[1:] else "Witness."
            yield from (first._replace(title=title), *rest)

    def _is_short(self, step: Step) -> bool:
        conditions, fits = _visible(step), self.narrator.fits
        longest = max((bits(value(entry)) for entries in step.witnesses for entry in entries), default=0)
        terms = [
            *(side for c in conditions for side in (c.left, c.right)),
            *(b.body for _, b in step.derived),
        ]
        return (
            self.in_detail
            and fits((len(conditions) + len(step.derived), MOST_CONDITIONS), (longest, MOST_BITS))
            and fits((sum(map(printed_bits, terms)), MOST_BITS_A_STEP))
        )

    def _are_twins(self, first: Step, second: Step) -> bool:
        """Whether one list of equalities serves both, as for a lower and an upper bound that meet."""

        def spelled(step: Step) -> list[object]:
            term = self.formulas.term
            return [
                *((entry.label, term(entry)) for vector in step.witnesses for entry in vector),
                *((c.label and c.label[1:], term(c.left), term(c.right)) for c in _visible(step)),
            ]

        return (
            bool(first.witnesses)
            and first.rule != second.rule
            and first.subject == second.subject
            and self._is_short(first)
            and self._is_short(second)
            and all(c.relation in "≤≥" and holds(c.left, "=", c.right) for c in _visible(first))
            and spelled(first) == spelled(second)
        )

    def _run(self, run: list[Step]) -> Iterator[Block]:
        step, is_short = run[0], self._is_short(run[0])
        conditions = _visible(step)
        displays = list(self._displays(step)) if is_short else []
        yield from displays
        if witness := [
            *self._polynomial(step),
            *(e for v in step.witnesses for e in self._witness(v, is_short)),
        ]:
            take = self.say(f"For {step.subject}, take" if step.subject and not displays else "Take")
            if is_short and sum(map(self.notation.width, witness)) < _LONGEST_INLINE:
                yield Paragraph(f"{take} {in_words(witness)}.", runs_on=True)
            else:
                yield from (Paragraph(take), Lines(witness, flowing=True))
        if is_short:
            yield from self._checks(run)
        elif conditions or step.derived:
            counts = (len(conditions), "condition"), (len(step.derived), "new bound")
            checked = in_words([counted(*count) for count in counts if count[0]])
            yield Paragraph(f"The checker has verified {checked} in exact arithmetic.", runs_on=True)
        for each in run:
            yield from self._conclusion(each, is_short)

    def _displays(self, step: Step) -> Iterator[Block]:
        for sentence, rows in step.displays().items():
            lines = [self.math(self.formulas.symbolic(*row)) for row in rows]
            if not self.narrator.fits((sum(map(self.notation.width, lines)), MOST_BITS_A_STEP // 4)):
                yield Paragraph(self.say(f"{sentence} {counted(len(rows), 'long equation')}."), runs_on=True)
            elif self.narrator.is_new(" ".join([sentence, *lines])):
                yield from (Paragraph(self.say(sentence), runs_on=True), Lines(lines))

    def _conclusion(self, step: Step, is_short: bool) -> Iterator[Block]:
        self.rules += [step.rule] * (step.rule not in self.rules)
        cited = f"By {self.notation.lemma(step.rule, self.rules.index(step.rule) + 1)},"
        findings = [self._finding(finding) for finding in step.findings]
        bounds = [self.math(self.formulas.derived(*bound)) for bound in step.derived if is_short]
        if sum(map(self.notation.width, bounds)) >= _LONGEST_INLINE:
            yield from (Paragraph(cited, runs_on=True), Lines(bounds))
            cited = "Also,"
        elif step.derived:
            findings.insert(0, f"{in_words(bounds)}." if bounds else self.say("the bounds on $μ$ improve."))
        if findings:
            yield Paragraph(f"{cited} {' Also, '.join(findings)}", runs_on=True)

    def _polynomial(self, step: Step) -> Iterator[str]:
        if step.rule == "number_field" and (root := self.narrator.state.root) is not None:
            if self.narrator.fits((sum(map(bits, root[0])), 4 * MOST_BITS)):
                yield self.math(f"P(x) = {self.notation.polynomial(root[0], 'x')}")
            else:
                yield self.say(f"$P$ of degree {len(root[0]) - 1}")

    def _witness(self, entries: list[Named], exactly: bool) -> Iterator[str]:
        shown = entries if exactly or len(entries) <= EXCERPT + 1 else entries[: EXCERPT // 2]
        alike = defaultdict(list)
        for entry in shown:
            alike[self.formulas.term(entry)].append(entry)
        for first, *others in alike.values():
            labels = " = ".join(self.formulas.label(entry.label) for entry in (first, *others))
            yield self.math(f"{labels} {self.formulas.entry(first, exactly)}")
        if len(shown) < len(entries):
            yield self.notation.tie.join(["and", f"{len(entries) - len(shown):,}", "more"])

    def _checks(self, run: list[Step]) -> Iterator[Block]:
        """Conditions of one form stand under one heading, and those that read alike on one line."""
        forms: dict[tuple[str, str], list[Condition]] = defaultdict(list)
        for condition in _visible(run[0]):
            label = condition.label
            at_a_place = label is not None and label[1:] != (None, None)
            forms[label.head if label and at_a_place else "", _WEAK.get(r := condition.relation, r)].append(
                condition._replace(relation="=") if run[1:] else condition
            )
        others, word = list[Condition](), "Then" if run[0].witnesses else "We have"
        for (head, weak), conditions in forms.items():
            rights = [
                c.right.label.head for c in conditions if isinstance(c.right, Named) and not c.right.inline
            ]
            if not head or not rights:
                others += conditions
                continue
            heads = [head, *(c.label.head for twin in run[1:] for c in _visible(twin)[:1] if c.label)]
            relations = {condition.relation for condition in conditions}
            left = " = ".join(dict.fromkeys(self.narrator.state.worded(_bare(each)) for each in heads))
            heading = f"${left} {relations.pop() if len(relations) == 1 else weak} {rights[0]}$"
            yield Paragraph(self.say(f"{word} {heading}:"), runs_on=True)
            yield Lines(self._lines(conditions))
            word = "And"
        if others:
            yield Paragraph(f"{word}:", runs_on=True)
            yield Lines(list(dict.fromkeys(self.math(self.formulas.condition(c)) for c in others)))
            self.narrator.said += [f"{c.label.head}[" for c in others if c.label]

    def _lines(self, conditions: Iterable[Condition]) -> list[str]:
        places = defaultdict(list)
        for condition in conditions:
            assert condition.label is not None
            places[self.formulas.calculation(condition)].append(
                self.math(self.formulas.place(condition.label))
            )
        return [f"at{self.notation.tie}{', '.join(at)}: {self.math(line)}" for line, at in places.items()]

    def _class(self, number: int) -> str:
        graph = self.narrator.graph
        symbols = graph.symbols_in(graph.components[number])
        shown = symbols if self.narrator.full or (self.in_detail and len(symbols) <= 4) else symbols[:1]
        rest = [self.notation.symbols("…")] * (len(shown) < len(symbols))
        return self.notation.braced([*map(self.formulas.node, shown), *rest])

    def _finding(self, finding: Finding) -> str:
        """It goes on from `By Lemma 1,`."""
        narrator, sentence = self.narrator, finding.sentence[0].lower() + finding.sentence[1:]
        if finding.classes:
            noun = "the class" if len(finding.classes) == 1 else "each of the classes"
            return self.say(
                sentence.replace("{}", f"{noun} {{}}"), narrator.listed(finding.classes, self._class)
            )
        if finding.nodes:
            return self.say(sentence, narrator.nodes(finding.nodes))
        if finding.unknowns:
            return self.say(sentence, narrator.listed(finding.unknowns, self.formulas.unknown))
        if finding.number is not None:
            start = self.formulas.node(narrator.graph.start)
            return self.say(sentence, self.math(f"r[{start}] {self.formulas.result(value(finding.number))}"))
        return self.say(sentence)


def _bare(head: str) -> str:
    return head[1:-1] if head.startswith("(") and head.endswith(")") else head
