"""The program par with binary splits only, as the paper requires of the models in its case studies."""

import re
from itertools import product

import exactpsjs

_WIDE_SPLIT = re.compile(r"(M..)(\(\d\)) -> <(\S+) (\S+) (\S+) take\1> : p")


def binary_par() -> str:
    """`example:game-par`, with the three children forked, and their values gathered, two at a time."""
    lines = [
        _WIDE_SPLIT.sub(r"\1\2 -> <\1All\2 take\1> : p\n\1All\2 -> <\3 \1Rest\2>\n\1Rest\2 -> <\4 \5>", line)
        for line in exactpsjs.example("game-par").splitlines()
        if not line.startswith("<")
    ]
    for b, c in product(range(5), repeat=2):
        lines += [f"states pair({b},{c})", f"<v{b} v{c}> -> pair({b},{c})"]
        for a in range(5):
            triple = f"triple({a},{b},{c})"
            lines += [f"states {triple}", f"<v{a} pair({b},{c})> -> {triple}"]
            lines += [f"<{triple} takeMax> -> v{max(a, b, c)}", f"<{triple} takeMin> -> v{min(a, b, c)}"]
    return "\n".join(lines) + "\n"
