"""One file of a grammar, as lines."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from operator import itemgetter

from ...errors import ExactPSJSError, InputError, Place

COMMENT_MARKS = ("#", "//", "% ", "%%")
_SAMPLE_LINES = 300
_NLTK_NAME = r"[\w/][\w/^<>-]*+"
# NLTK would take `//` after a probability for a name, but people write it for a comment.
_NLTK_PART = rf"""[\s|]++|\[[0-9.]++\](?!\s*//)|'[^']*+'|"[^"]*+"|{_NLTK_NAME}"""
_NLTK_LINE = rf"%\s*start\s+{_NLTK_NAME}|{_NLTK_NAME}\s*->(?:{_NLTK_PART})*+"


class Misread(InputError):
    """A fault in a line, with the `token` at which it shows. `Sheet.located` finds the token's place."""

    def __init__(self, message: str, token: str = "") -> None:
        super().__init__(message)
        self.token = token


def _without_comments(lines: list[str]) -> list[str]:
    return [line for line in map(str.strip, lines) if line and not line.startswith(COMMENT_MARKS)]


class Sheet:
    def __init__(self, text: str, name: str | None, is_lexicon: bool = False) -> None:
        self.text, self.name, self.is_lexicon = text, name, is_lexicon
        self.lines = text.split("\n")
        # For a grammar that is a dictionary, or stands in a Python file.
        self.data: dict[object, object] | None = None
        self.first_line = 1
        # The Python file hands it to NLTK, or to the Fuzzing Book's converter of EBNF.
        self.is_for_nltk = self.is_ebnf = False
        if "\x1b" in text and "\x1b[" in text:
            number = text.count("\n", 0, text.index("\x1b[")) + 1
            raise self.error("the file holds a terminal's colour codes; remove them", number, "\x1b[")

    def filled(self) -> Iterator[tuple[int, str]]:
        """The lines that are not empty, stripped, with their numbers."""
        return filter(itemgetter(1), enumerate(map(str.strip, self.lines), 1))

    def nltk_lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are no comments, joined after a backslash just as NLTK joins them."""
        first, begun = 0, ""
        for number, text in enumerate(self.lines, 1):
            first, line = first if begun else number, begun + text.strip()
            if line and line[0] != "#":
                begun = line[:-1] + " " if line[-1] == "\\" else ""
                yield from [] if begun else [(first, line.strip())]
        yield from [(first, begun.strip())] if begun.strip() else []

    @cached_property
    def nltk_loads(self) -> bool:
        """Whether the text has NLTK's own syntax, with none of the liberties that the other readers allow."""
        return all(map(re.compile(_NLTK_LINE).fullmatch, map(itemgetter(1), self.nltk_lines())))

    def may_be_python(self) -> bool:
        return (
            re.search(
                r"(?m)^(?:import \w|def \w|from [\w.]+ import |\w+(?::.*)? ?= ?[{\w\"'])", self.text[:10_000]
            )
            is not None
        )

    def sample(self) -> list[str]:
        """Lines from all over the file that are not empty or comments: all of them, if it is short."""
        # The step is odd, so that it does not meet only the empty lines between the rules.
        spread = _without_comments(self.lines[:: len(self.lines) // _SAMPLE_LINES | 1])
        if len(spread) >= _SAMPLE_LINES // 2:
            return spread
        lines = _without_comments(self.lines)
        return lines[:: 1 + len(lines) // _SAMPLE_LINES]

    def place(self, number: int, token: str = "") -> Place:
        """Where `token` stands in the rule that begins on line `number`, or else where that begins."""
        following = islice(self.lines, number - 1, None) if token else ()
        for offset, line in enumerate(following):
            if token in line:
                return Place(self.name, number + offset, line.index(token) + 1)
        line = self.lines[number - 1]
        return Place(self.name, number, len(line) - len(line.lstrip()) + 1)

    def error(self, message: str, number: int, token: str = "") -> InputError:
        return InputError(message, self.place(number, token))

    def located(self, error: ExactPSJSError, number: int) -> ExactPSJSError:
        if isinstance(error, Misread):
            return self.error(error.message, number, error.token)
        return error.at(self.place(number))
