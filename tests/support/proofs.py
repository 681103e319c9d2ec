"""Certificates written by hand, for tests of the checker."""

import pytest

import exactpsjs
from exactpsjs.checker import verify
from exactpsjs.checker.guards import Rejected, Unreadable
from exactpsjs.model.core import GAIN, LOSS
from exactpsjs.model.graphs import View, rules_of
from exactpsjs.rules.ledger import model_document


def document_of(subject):
    """With all its prices."""
    priced = rules_of(subject, View(costs=(*subject.costs, GAIN, LOSS), has_results=True))
    priced.prices.update(rules_of(subject, View(costs=("work",))).prices)
    return model_document(priced)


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


def certificate(text, claim, *steps, exits=(), space=False, merge=None, version=1):
    """`text` may also be a model."""
    view = {"finite_space": space, "exits": list(exits), "merge": merge or {}}
    return {
        "format": "exactpsjs-certificate",
        "version": version,
        "model": document_of(model(text) if isinstance(text, str) else text),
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

LOW, HALF, HIGH = binary("1/4"), binary("1/2"), binary("2/3")
X, ONE = "0:2", {0: 1}
AT_HALF = step("exact_point", x={X: "1/2"}, v={X: 1})
AT_ONE = step("exact_point", x={X: 1}, v={X: 1})
STACK = {0: 1, 2: 1}
TWINS = "states a b; S -> <X Y>; X -> a; Y -> b; <a a> -> a; <a b> -> a; <b a> -> a; <b b> -> a"
SPINS = "states d; X -> Y : 1/2; X -> d : 1/2; Y -> Y"
ABOVE_HIGH = "states d; Y -> <Y X> : 1/2; Y -> d : 1/2; X -> <X X> : 2/3; X -> d : 1/3"


def golden(claim, field=GOLDEN_FIELD):
    return certificate(GOLDEN, claim, field, GOLDEN_POINT)


def rejection(document):
    with pytest.raises(Rejected) as caught:
        verify.verify(verify.parse_certificate(document) if isinstance(document, str) else document)
    return caught.value


def cases(accepted, rejected):
    """The two tests of a family of rules. `rejected` pairs each certificate with a part of its reason."""

    @pytest.mark.parametrize("document", accepted, ids=lambda document: document["claims"][0])
    def test_accepts(document):
        assert verify.verify(document) == document["claims"]

    @pytest.mark.parametrize(("document", "reason"), rejected, ids=[reason for _, reason in rejected])
    def test_rejects(document, reason):
        error = rejection(document)
        assert reason in str(error)
        assert "limit" not in reason or isinstance(error, Unreadable)

    return test_accepts, test_rejects
