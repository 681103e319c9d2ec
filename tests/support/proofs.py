"""Certificates written by hand, for tests of the checker."""

import exactpsjs
from exactpsjs.prover.certificate import model_document


def model(text):
    """A model from `.psjs` with semicolons for line ends."""
    return exactpsjs.loads(text.replace(";", "\n"), format="psjs")


def step(rule, **witnesses):
    """A step whose vectors may have any keys and values that print right."""
    return {"rule": rule} | {
        name: {str(k): v if isinstance(v, list) else str(v) for k, v in part.items()}
        if isinstance(part, dict)
        else part
        for name, part in witnesses.items()
    }


def certificate(text, claim, *steps, exits=(), space=False, merge=None):
    view = {"finite_space": space, "exits": list(exits), "merge": merge or {}}
    return {
        "format": "exactpsjs-certificate",
        "version": 1,
        "model": model_document(model(text)),
        "claims": [claim],
        "proof": {"view": view, "steps": list(steps)},
    }


def binary(p):
    """The nodes are X 0, d 1 and stuck 2. `term` is min(1, (1 - p) / p), and `work` is 1 / (1 - 2p)."""
    return f"states d; X -> <X X> : {p}; X -> d : 1 - ({p})"


def counter(up):
    """A random walk on a stack. The nodes are <s Z> 0, s 1 and Z 2; its values are those of `binary`."""
    return f"states s Z; <s Z> -> <<s Z> Z> : {up}; <s Z> -> s : 1 - ({up})"


# term = α, with α² + α = 1. Its helpers hold the chances that the first one and two children end.
GOLDEN = "states d; X -> <X X X> : 1/2; X -> d : 1/2"
GOLDEN_FIELD = step("number_field", polynomial=["-1", "1", "1"], low="0.618", high="0.619")
GOLDEN_POINT = step(
    "exact_point", x={"0:2": ["0", "1"], "3:miss2": ["1", "-1"]}, v={"0:2": 2, "3:miss2": 2.5}
)
