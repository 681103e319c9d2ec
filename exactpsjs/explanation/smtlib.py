"""The arithmetic of a proof as SMT-LIB 2.6, with the witness put in and nothing evaluated."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain

from ..checker.model import Tree, tree_image
from ..clock import checkpoint
from ..errors import shorten
from ..rules.record import Step
from ..rules.table import rule_named
from ..rules.terms import Condition, Label, Term, total
from ..smt.formulas import comment
from . import glossary
from .formulas import Formulas
from .layout import Source
from .notation import Notation
from .replay import Argument
from .smt_terms import PRELUDE, Encoder

_ASCII = str.maketrans(
    {
        **{
            "≤": "<=",
            "≥": ">=",
            "≠": "!=",
            "∞": "inf",
            "…": "...",
            "·": "*",
            "↓": "|",
            "▷": "|>",
            "⊥": "#stuck",
        },
        **{
            "μ": "mu",
            "ρ": "rho",
            "ζ": "zeta",
            "α": "alpha",
            "Σ": "sum ",
            "⁺": "^+ ",
            "⁻": "^- ",
            "ᵏ": "^k",
            "²": "^2",
            "¬": "none ",
        },
    }
)
_GIVEN = (
    "This is satisfiable exactly when all the arithmetic conditions of the proof hold. The solver evaluates "
    "them, and has nothing to search for. The file takes as given:",
    "- the graph facts: what the start reaches, the exits of each tree, the joins that can form at each "
    "split, the classes and the blocks, the symbols that run for ever in bounded space, that merged tuples "
    "are all joins or none, and that what is below a class was shown to terminate;",
    "- that the equations x = f(x) and the mean matrix M below are those of the model, and that the "
    "probabilities of the exits are the least solution mu of the equations;",
    "- the theorem quoted at each rule's first step, and the reasons quoted at each claim.",
    "exactpsjs check verifies the graph facts too, and docs/soundness.md proves the theorems.",
)

_FIELD = (
    "A number x in Q(alpha) is given by its coefficients: x = x.0 + x.1 alpha + ... Products are reduced "
    "modulo P, with alphaK_N as the coefficient N of alpha^K. Equality is that of the coefficients. "
    "at_least and at_most bound a number for every alpha in the interval, and so settle each inequality."
)


class _Ascii(Notation):
    def symbols(self, formula: str) -> str:
        return formula.translate(_ASCII)


class _Script:
    def __init__(self, argument: Argument) -> None:
        self.argument, self.notation = argument, _Ascii()
        self.formulas = Formulas(argument.state, self.notation)
        self.lines: list[str] = []
        self.encoder = Encoder(self.lines, self.legend)
        self.told: set[str] = set()

    def remark(self, text: str) -> None:
        self.lines += map(comment, textwrap.wrap(text, 108, break_long_words=False, break_on_hyphens=False))

    def tell(self, texts: list[str]) -> None:
        """Each text once, after the definitions that it needs."""
        worded = self.argument.state.worded
        for text in chain(*glossary.definitions(texts, worded), texts):
            if text not in self.told:
                self.told.add(text)
                self.remark(self.notation.sentence(worded(text)))

    def legend(self, label: Label | None) -> str:
        return "" if label is None else f"  {comment(shorten(self.formulas.label(label)))}"

    def require(self, conditions: Iterable[Condition]) -> None:
        for left, relation, right, label, _ in conditions:
            checkpoint()
            comparison = self.encoder.comparison(left, relation, right)
            self.lines.append(f"(assert {comparison}){self.legend(label)}")

    def model(self) -> None:
        model, merge, viewed = self.argument[:3]
        self.lines += ["", comment("The model: each row sums to 1." + " Merged rules add up." * bool(merge))]
        for left, row in model.rows.items():
            denominator, by_image = sum(row.values()), defaultdict[Tree, list[Term]](list)
            self.require([Condition(total(Fraction(weight, denominator) for weight in row.values()), "=", 1)])
            self.lines[-1] += f"  {comment(shorten(self.notation.tree(left)))}"
            if merge:
                for right, weight in row.items():
                    by_image[tree_image(right, merge)].append(Fraction(weight, denominator))
                image = viewed.rows[tree_image(left, merge)]
                whole = sum(image.values())
                self.require(Condition(total(p), "=", Fraction(image[t], whole)) for t, p in by_image.items())

    def step(self, step: Step) -> None:
        self.lines += ["", comment(f"Step {step.number}: {step.rule}")]
        self.tell([*rule_named(step.rule).definitions, rule_named(step.rule).theorem])
        for entry in (
            *(entry for entries in step.witnesses for entry in entries),
            *(b for _, b in step.derived),
        ):
            self.encoder.term(entry)
        if step.rule == "number_field" and (root := self.argument.state.root) is not None:
            self.remark(_FIELD)
            self.encoder.open_field(*root)
        self.require(step.conditions)
        self.require(step.for_solvers())


def write(argument: Argument, source: Source) -> str:
    script = _Script(argument)
    script.lines += [
        comment(f"The arithmetic of the certificate {source.name}, with SHA-256"),
        comment(source.sha256),
    ]
    for text in _GIVEN:
        script.remark(text)
    script.lines += ["(set-info :smt-lib-version 2.6)", "(set-logic QF_NRA)", *PRELUDE]
    script.model()
    for step in argument.steps:
        script.step(step)
    for text, _, reasons, conditions in argument.derivations:
        script.lines += ["", comment(f"Claim: {text}")]
        script.tell([" ".join(reasons)])
        script.require(conditions)
    return "\n".join([*script.lines, "", "(check-sat)", ""])
