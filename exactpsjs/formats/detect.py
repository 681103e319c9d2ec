"""The formats that can be read, and which one a text is in."""

# Each module has `read(source: Source) -> Model`, and is imported only when it is needed.
READERS = {
    "psjs": ".psjs",
    "program": "..compiler",
}


def detect(text: str, name: str | None, has_lexicon: bool) -> str:
    if (name or "").endswith(".py") or "exactpsjs.lang" in text:
        return "program"
    return "psjs"
