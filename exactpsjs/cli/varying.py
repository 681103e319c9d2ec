"""`--vary`, which `sweep` and `threshold` share."""

from argparse import Namespace
from contextlib import suppress

from ..errors import InputError, shorten
from ..model.core import Model
from .options import read_model


def read_vary(given: list[str], shape: str) -> tuple[str, list[str]]:
    """The parameter and the numbers in a text of the given shape, such as `p=FROM:TO`."""
    text, *others = given
    if others:
        raise InputError("one parameter varies at a time; fix the others with --set")
    name, _, span = text.partition("=")
    numbers = span.split(":")
    if not name.strip() or len(numbers) != len(shape.split(":")):
        raise InputError(f"--vary takes a range of the form {shape}, not {shorten(text)!r}")
    return name.strip(), numbers


def read_varied_model(arguments: Namespace, parameter: str, first: str, last: str) -> Model:
    """The model. If it is not valid as it stands, a value from the range may be all that it lacks."""
    try:
        return read_model(arguments)
    except InputError:
        for value in (f"(({first}) + ({last})) / 2", first, last):
            with suppress(InputError):
                return read_model(
                    Namespace(**{**vars(arguments), "set": [*arguments.set, f"{parameter}={value}"]})
                )
        raise
