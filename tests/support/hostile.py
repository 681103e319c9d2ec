"""Certificates whose names and sizes are hard on LaTeX and SMT-LIB. `python -m tests.support.hostile DIR`."""

import sys
from pathlib import Path

import exactpsjs
from exactpsjs.model.names import name_text
from exactpsjs.prover.certificate import certificate_text
from tests.support.proofs import GOLDEN, model

NAMES = [
    r"\end{document}",
    r"\input{missing}",
    "$x_1^2$ & 50% #1 ~",
    "}{ {} \\",
    "^^5cstop",
    "\"quoted\" 'a' `b`",
    "!` ?` -- << ,,",
    "line\nbreak\r(assert false)",
    "|;) (check-sat",
    "tab\t\x00\x7f\x85\u2028\u202e\ue000",
    "Größe_é_ç_ž_ï",
    "Łódź",
    "αβΓ",
    "Ход",
    "状態",
    "🙂",
    "e\u0301",
    "0",
    "⊥",
    "long_" * 60,
]


def hostile_model():
    """A ring of processes, in which each one splits or returns. Its states are hard names too."""
    first, second = "q} $\\ %\n", "ρ状"
    builder = exactpsjs.ModelBuilder([first, second])
    builder.rule(NAMES[0], (NAMES[1], NAMES[-1]), "1/2").rule(NAMES[0], first, "1/2")
    for name, following in zip(NAMES[1:-1], [*NAMES[2:-1], NAMES[0]]):
        builder.rule(name, following)
    builder.rule(NAMES[-1], second).rule((first, second), NAMES[0])
    return builder.build()


def certificates():
    hostile = hostile_model()
    exit_text = name_text(hostile.states[0])
    deep, wide = "X", tuple("X" * 150)
    for _ in range(150):
        deep = (deep, "d")
    sprawling = exactpsjs.ModelBuilder(["d"]).rule("X", deep, "1/4").rule("X", wide, "1e-300")
    return {
        "names $%#_ 状": exactpsjs.value(hostile, f"work({exit_text})", 3).certificate,
        "sprawling": exactpsjs.value(sprawling.rule("X", "d", "3/4 - 1e-300").build(), "work").certificate,
        "algebraic": exactpsjs.value(model(GOLDEN), "work(*)", 120, exact=True).certificate,
    }


if __name__ == "__main__":
    for name, certificate in certificates().items():
        Path(sys.argv[1], f"{name}.json").write_text(certificate_text(certificate), encoding="utf-8")
