"""What a reader is told, and in which order. Text and LaTeX lay out the same outline."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..model.quantities import Quantity
from ..prover.certificate import Certificate
from ..rules.table import rule_named
from ..rules.terms import Condition, value
from . import glossary
from .claims import Derivation
from .layout import Block, Document, Lemma, Lines, Paragraph
from .narrator import MOST_BITS, MOST_RULES, MOST_STEPS, Narrator, counted, in_words, rule_count
from .notation import Notation
from .pruning import pruned
from .replay import Argument, replay, viewed_model
from .steps import Steps, drop_unused_bounds, gathered
from .system import System

_SOUNDNESS = "docs/soundness.md"
_MOST_IN_A_SENTENCE = 4


def outline(certificate: Certificate, notation: Notation, full: bool) -> Document:
    shortest = pruned(certificate, in_detail=full or rule_count(viewed_model(certificate)) <= MOST_RULES)
    argument = replay(shortest)
    drop_unused_bounds(argument)
    argument = argument._replace(steps=gathered(argument.steps))
    argument.state.cases["ending"] = _may_rest_on_termination(argument)
    narrator = Narrator(argument, notation, full)
    system, formulas = System(narrator), narrator.formulas
    model = list(system.model())
    claims = [formulas.claim(derivation.claim) for derivation in argument.derivations]
    proof, rules = _proof(narrator, system)
    lemmas = [_lemma(narrator, rule) for rule in rules]
    own = list(dict.fromkeys(text for rule in rules for text in rule_named(rule).definitions))
    shared = glossary.definitions([*narrator.said, *own], narrator.state.worded)
    meanings = _meanings(narrator)
    model += _legend(narrator)
    definitions = [narrator.say(" ".join(topic)) for topic in (*shared, own) if topic]
    return Document(
        _joined(model), claims, meanings, definitions, lemmas, _joined(proof), _provenance(narrator)
    )


def _may_rest_on_termination(argument: Argument) -> bool:
    """False if the steps only compare numbers, and the claims only means over all runs."""
    asked = [Quantity.of(derivation.claim.asked) for derivation in argument.derivations]
    return any(q.is_probability or q.is_conditional or q.is_variance for q in asked) or any(
        step.rule == "work_upper" for step in argument.steps[:-1]
    )


def _proof(narrator: Narrator, system: System) -> tuple[list[Block], list[str]]:
    """With the rules that it cites."""
    argument, unknowns = narrator.argument, system.needed_unknowns()
    in_detail = system.fits(unknowns)
    if in_detail:
        narrator.formulas.numbers = {k: number for number, k in enumerate(unknowns, 1)}
    entries = [value(entry) for step in argument.steps for vector in step.witnesses for entry in vector]
    narrator.formulas.prefers_decimals = in_detail and any("." in Notation().number(n) for n in entries)
    view, steps = list(system.view()), Steps(narrator, in_detail)
    shown = (
        argument.steps if narrator.fits((len(argument.steps), MOST_STEPS)) else argument.steps[:MOST_STEPS]
    )
    told = list(steps.told(shown))
    if rest := argument.steps[len(shown) :]:
        rules = in_words(list(dict.fromkeys(step.rule.replace("_", " ") for step in rest)))
        told.append(Paragraph(f"There are {counted(len(rest), 'more step')}, by {rules}.", "Further steps."))
    for derivation in argument.derivations:
        told += _derivation(narrator, derivation)
    if in_detail and any(entry.label.node is not None for s in shown for v in s.witnesses for entry in v):
        view += system.joins()
    return [*view, *system.equations(unknowns, in_detail), *told], steps.rules


def _legend(narrator: Narrator) -> Iterator[Block]:
    entries = [f"{narrator.math(short)} for {meaning}" for short, meaning in narrator.legend.entries]
    if len(entries) > _MOST_IN_A_SENTENCE:
        yield from (Paragraph("We write", runs_on=True), Lines(entries))
    elif entries:
        yield Paragraph(f"We write {in_words(entries)}.", runs_on=True)


def _lemma(narrator: Narrator, name: str) -> Lemma:
    rule, notation = rule_named(name), narrator.notation
    reference = f"See {notation.code(name)} in {notation.code(_SOUNDNESS)} of exactpsjs."
    return Lemma(name, narrator.say(rule.theorem), narrator.say(rule.proof) or reference)


def _meanings(narrator: Narrator) -> str:
    claims = [derivation.claim for derivation in narrator.argument.derivations]
    meanings = {narrator.formulas.quantity(claim): Quantity.of(claim.asked).meaning for claim in claims}
    return in_words([f"{narrator.math(name)} is {meaning}" for name, meaning in meanings.items()])


def _derivation(narrator: Narrator, derivation: Derivation) -> Iterator[Block]:
    conditions = [condition for condition in derivation.conditions if not condition.routine]
    text = narrator.say(" ".join(r for r in derivation.reasons if narrator.is_new(r) or not conditions))
    title = "Conclusion." if narrator.is_new("Conclusion.") and narrator.argument.steps else ""
    lines = [line for line in _comparisons(narrator, conditions) if narrator.is_new(line)]
    width = sum(map(narrator.notation.width, lines))
    yield Paragraph(text, title)
    if not narrator.fits((width, 8 * MOST_BITS)):
        yield Paragraph("The checker has verified the comparison in exact arithmetic.", runs_on=True)
    elif len(lines) == 1 and width < 50:
        yield Paragraph(f"Here {lines[0]}.", runs_on=True)
    elif lines:
        yield from (Paragraph("Here:", runs_on=True), Lines(lines))
    yield Paragraph(f"Hence {narrator.formulas.claim(derivation.claim)}.", runs_on=True)


def _comparisons(narrator: Narrator, conditions: list[Condition]) -> Iterator[str]:
    """Two bounds that meet make one equality."""
    formulas, alike = narrator.formulas, defaultdict(list)
    narrator.said += [condition.label.head for condition in conditions if condition.label]
    for condition in conditions:
        alike[formulas.term(condition.left), formulas.term(condition.right)].append(condition)
    for first, *others in alike.values():
        if {condition.relation for condition in (first, *others)} == {"≤", "≥"}:
            labels = [c.label for c in others if c.label and c.label != first.label]
            equality = formulas.condition(first._replace(relation="="))
            yield narrator.math(" = ".join([*map(formulas.label, labels), equality]))
        else:
            yield from (narrator.math(formulas.condition(condition)) for condition in (first, *others))


def _provenance(narrator: Narrator) -> str:
    summary = f"This is a summary, and {narrator.notation.code('--full')} prints every check. "
    return (
        f"{summary * narrator.is_summary}The checker has accepted both this proof and the certificate that "
        f"it is drawn from. With {narrator.notation.code('--model')} and a file, it also confirms that the "
        "rules are that file's. The certificate's SHA-256 hash, and the command that checks it, are:"
    )


def _joined(blocks: Iterable[Block]) -> list[Block]:
    joined: list[Block] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if isinstance(block, Paragraph) and block.runs_on and not block.title and isinstance(last, Paragraph):
            joined[-1] = last._replace(text=f"{last.text} {block.text}".strip())
        else:
            joined.append(block)
    return joined
