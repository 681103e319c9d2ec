"""The checker as a command of its own: `python -S -m checker FILE`."""

import os
import sys
from contextlib import suppress

from .guards import MAX_BYTES, Rejected, Unreadable
from .verify import parse_certificate, verify

USAGE = """Give one or more exactpsjs certificates. Each is checked, and its claims are printed.
Exit status: 0 all are valid; 1 one is invalid; 2 one cannot be read; 4 an internal error."""


def check_file(path: str) -> tuple[int, str]:
    try:
        with open(0 if path == "-" else path, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)
        return 0, "\n  ".join(["valid", *verify(parse_certificate(data))])
    except (OSError, Unreadable) as error:
        return 2, f"unreadable: {error}"
    except Rejected as rejection:
        return 1, f"invalid: {rejection}"
    except Exception as error:
        return 4, f"internal error: {error!r}"


def main(paths: list[str]) -> int:
    if not paths or paths[0] in ("-h", "--help"):
        print(USAGE)
        return 0 if paths else 2
    statuses = set()
    for path in paths:
        status, text = check_file(path)
        statuses.add(status)
        with suppress(OSError):  # A reader that has left must not change the status.
            os.write(1, f"{path}: {text}\n".encode(errors="backslashreplace"))
    return next((status for status in (4, 1, 2) if status in statuses), 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
