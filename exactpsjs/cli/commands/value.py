"""Encloses a quantity to any number of digits, and gives its exact value where that is known.

Only proved digits are printed. Status 3 means that the time ran out before all were reached.
"""

from argparse import ArgumentParser, Namespace

from ...display.numbers import interval_text, polynomial_text, value_fields, value_text
from ...limits import DEFAULT_DIGITS
from ...model.quantities import quantities_help
from ...model.queries import read_quantity
from ...prover.results import Value
from ...prover.valuation import evaluate
from ...rationals import number_text
from .. import status
from ..options import add_certificate, add_model, note_missing_exit, read_model, save_certificate
from ..output import note, rendered, report
from ..watchdog import if_stopped

_LONGEST_FRACTION = 200


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = quantities_help()
    add_model(parser)
    parser.add_argument("quantity", metavar="QUANTITY", help="such as term, or 'work(q)'")
    parser.add_argument(
        "--digits", type=int, default=DEFAULT_DIGITS, metavar="N", help=f"default {DEFAULT_DIGITS}"
    )
    parser.add_argument("--exact", action="store_true", help="also searches for the minimal polynomial")
    add_certificate(parser)
    parser.set_defaults(unfinished=_nothing_known)


def _nothing_known(arguments: Namespace) -> dict[str, object]:
    bounds = {"lower": "0", "upper": "inf", "rational": None, "minimal_polynomial": None, "complete": False}
    return {"quantity": arguments.quantity, **bounds, "method": ""}


def _text(found: Value, arguments: Namespace) -> str:
    if not found.complete:
        return "\n  ".join(
            [f"undecided: {found.quantity} is in {interval_text(found.lower, found.upper)}", *found.notes]
        )
    lines = [f"{found.quantity} {value_text(found.lower, found.upper, arguments.digits, _LONGEST_FRACTION)}"]
    if found.rational is not None and len(fraction := number_text(found.rational)) > _LONGEST_FRACTION:
        length = f"a fraction of {len(fraction):,} characters, which --exact prints"
        lines.append(f"exactly {fraction if arguments.exact else length}")
    elif found.rational is None and found.minimal_polynomial is not None:
        from ...numeric.symbolic import radicals

        polynomial = polynomial_text(found.minimal_polynomial)
        lines.append(f"the only root of {polynomial} in {interval_text(found.lower, found.upper)}")
        if (closed := radicals(found.minimal_polynomial, found.lower, found.upper)) is not None:
            lines.append(f"in radicals: {closed}")
    is_time = found.quantity.startswith("time") and not isinstance(found.lower, float)
    lines.append(f"{'finiteness ' * is_time}certified by: {found.method}")
    return "\n  ".join(lines)


def run(arguments: Namespace) -> int:
    model = read_model(arguments)

    def shown(found: Value) -> tuple[dict[str, object], str]:
        fields = {**value_fields(found), "notes": [*model.notes, *found.notes]}
        return fields, "" if arguments.json else _text(found, arguments)

    quantity = read_quantity(arguments.quantity, model)
    note_missing_exit(model, quantity)
    found = evaluate(
        model,
        quantity,
        arguments.digits,
        arguments.exact,
        lambda v: if_stopped(rendered(arguments, *shown(v))),
    )
    save_certificate(arguments, found.certificate)
    for text in found.notes if found.complete else ():
        note(text)
    report(arguments, *shown(found))
    return status.DONE if found.complete else status.UNDECIDED
