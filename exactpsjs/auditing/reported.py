"""Reads a number as another tool prints it. It means exactly what is written."""

import math
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from ..errors import InputError, shorten
from ..rationals import MAX_NUMBER_BITS, read_decimal, too_long, within_limit

# A float here is inf, -inf or nan.
Reported = Fraction | float

_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "．": ".", "\xa0": " ", "\u202f": " ", "\u2009": " "})
# NumPy's repr, and the two ways to keep a spreadsheet from rounding a cell.
_WRAPPED = re.compile(r"""(?:np|numpy)\.(?:float\d+|int\d+)\((.*)\)|="(.*)"|'(.*)""")
_INFINITE = re.compile(r"([-+]?) ?(?:inf|infinity|infinite|∞|oo|1\.#inf0*)")
_NOT_A_NUMBER = re.compile(r"[-+]?(?:[qs]?nan(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*)")
_HEXADECIMAL = re.compile(r"([-+]?)0x([0-9a-f]+)\.?([0-9a-f]*)p([-+]?[0-9]{1,9})")
_DECIMAL = re.compile(r"([-+]?)([0-9.,' ]*[0-9.,])(?:(?:[ed]|\*\^| ?[*×x] ?10\^)([-+]?[0-9]+))?( ?%)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def _plain(text: str) -> str:
    text = text.translate(_SIGNS).strip().lower()
    if not text.isascii():
        text = "".join(str(unicodedata.decimal(character, character)) for character in text)
    wrapped = _WRAPPED.fullmatch(text)
    return text if wrapped is None else "".join(wrapped.groups(""))


def decimal_marks(values: Iterable[str], delimiter: str) -> str:
    """The marks that, in this table, are decimal even in a number such as 1,234 or 1.234."""
    matches = (_DECIMAL.fullmatch(_plain(text)) for text in values)
    digits = [match[2] for match in matches if match and not _GROUPED.fullmatch(match[2])]
    seen = {text[max(text.rfind("."), text.rfind(","))] for text in digits} & {".", ","}
    has_commas = "," in seen or (delimiter == ";" and not seen)
    return "." * ("." in seen or "," not in seen) + "," * (
        has_commas and (delimiter == ";" or "." not in seen)
    )


def read_reported(text: str, marks: str = ".") -> Reported:
    plain = _plain(text)
    if infinite := _INFINITE.fullmatch(plain):
        return -math.inf if infinite[1] == "-" else math.inf
    if _NOT_A_NUMBER.fullmatch(plain):
        return math.nan
    if match := _HEXADECIMAL.fullmatch(plain):
        sign, whole, fraction, exponent = match.groups()
        if abs(int(exponent)) > MAX_NUMBER_BITS:
            raise too_long()
        return within_limit(
            int(sign + whole + fraction, 16) * Fraction(2) ** (int(exponent) - 4 * len(fraction))
        )
    top, *below = (_decimal(part.strip(), marks, text) for part in re.split("//?", plain, maxsplit=1))
    if below == [0]:
        raise InputError(f"the value {shorten(text)} divides by 0")
    return top / below[0] if below else top


def _decimal(text: str, marks: str, cell: str) -> Fraction:
    sign, digits, exponent, percent = match.groups("") if (match := _DECIMAL.fullmatch(text)) else [""] * 4
    if not exponent and _AMBIGUOUS.fullmatch(digits):
        if digits[-4] not in marks:
            readings = f"{_ungrouped(digits)} or {digits}0"
            raise InputError(f"the value {shorten(cell)} is ambiguous in this table; write {readings}")
    elif not exponent:
        digits = _ungrouped(digits)
    point = max(digits.rfind("."), digits.rfind(","))
    whole, fraction = (digits, "") if point < 0 else (digits[:point], digits[point + 1 :])
    if point >= 0 and digits[point] not in whole:
        whole = _ungrouped(whole)
    if not (whole + fraction).isdigit():
        raise InputError(f"the value {shorten(cell)!r} is not a number")
    return read_decimal(f"{sign}{whole}.{fraction}e{exponent or 0}") / (100 if percent else 1)


def _ungrouped(digits: str) -> str:
    return re.sub("[^0-9]", "", digits) if _GROUPED.fullmatch(digits) else digits
