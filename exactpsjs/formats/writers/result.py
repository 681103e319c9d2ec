"""What a conversion returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Conversion:
    """The converted model's `text`, which `str` also gives, and `notes` on what the conversion changes."""

    text: str
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.text


def as_text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"
