"""How names and trees are spelled in `.psjs` files, queries and messages."""

import json
import re
import unicodedata
from collections.abc import Container

from ..errors import InputError, shorten
from ..files import composed
from .core import Tree

QUOTED_PATTERN = r'"(?:[^"\\\n]|\\.)*"'
_PLAIN = re.compile(r"[\w'.]+")
_PARENTHESIS = re.compile(r'[()\s"]')


def name_end(text: str, start: int) -> int:
    """Where the unquoted name that begins at `start` ends; `start` itself if none begins there."""
    end = start
    while end < len(text):
        if plain := _PLAIN.match(text, end):
            end = plain.end()
        elif end > start and unicodedata.category(text[end]).startswith("M"):
            end += 1  # \w leaves out the vowel signs and accents that many scripts need.
        else:
            break
    if end > start and text.startswith("(", end):
        depth = 0
        for mark in _PARENTHESIS.finditer(text, end):
            if mark[0] not in "()":
                break
            depth += 1 if mark[0] == "(" else -1
            if depth == 0:
                return mark.end()
    return end


def name_text(name: str) -> str:
    """The name, in double quotes if it needs them."""
    text = name if name and name_end(name, 0) == len(name) else json.dumps(name, ensure_ascii=False)
    # A reader composes accents, which would make one name of two. Escapes are safe from that.
    return text if composed(text) == text else json.dumps(name)


def unquote(text: str) -> str:
    """The name inside double quotes. JSON's escapes apply; any other backslash stands for itself."""
    try:
        name: str = json.loads(text, strict=False)
    except ValueError:
        name = re.sub(r'\\(["\\])', r"\1", text[1:-1])
    return valid_name(name)


def valid_name(name: str) -> str:
    if not name or not (name.isascii() or name == name.encode(errors="replace").decode()):
        raise InputError(f"{shorten(ascii(name))} is not a name: it is empty, or not Unicode text")
    return name


def tree_text(tree: Tree) -> str:
    return name_text(tree) if isinstance(tree, str) else f"<{' '.join([tree_text(part) for part in tree])}>"


def fresh_name(wish: str, *taken: Container[object]) -> str:
    while any(wish in names for names in taken):
        wish += "_"
    return wish
