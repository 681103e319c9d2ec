"""Reading text as people save it, and writing files without ever leaving half of one."""

import codecs
import os
import re
import sys
import unicodedata
import zlib
from typing import BinaryIO, NamedTuple

from .errors import InputError, LimitError, Place, expect
from .limits import MAX_FILE_BYTES

StrPath = str | os.PathLike[str]
STANDARD_INPUT = "<stdin>"
_OWN_STREAMS = {"/dev/stdout": 1, "/dev/fd/1": 1, "/dev/stderr": 2, "/dev/fd/2": 2}

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def path_text(path: StrPath) -> str:
    return os.fspath(expect(path, (str, os.PathLike), "the path"))


def display_name(path: StrPath) -> str:
    return STANDARD_INPUT if path_text(path) == "-" else path_text(path)


def read_text(path: StrPath) -> str:
    """The text of a file, or of standard input for `-`: unpacked if gzipped, decoded and tidied."""
    return tidy(decode(read_bytes(path), display_name(path)))


class Decoded(NamedTuple):
    """A file's text. If some bytes are not UTF-8, it is a guess, and `fault` is the error at the first."""

    text: str
    fault: InputError | None = None
    other_guess: str | None = None


def read_any_text(path: StrPath) -> Decoded:
    """As `read_text`, but the accents stay as they are, and a legacy code page is guessed at in two ways."""
    data = read_bytes(path)
    try:
        return Decoded(plain_lines(decode(data, display_name(path))))
    except InputError as fault:
        if b"\0" in data or data.startswith(tuple(mark for mark, _ in _MARKS)):
            raise
        text = plain_lines(data.decode(errors="surrogateescape"))
        western = {
            0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
        }
        # In the code pages of East Asia, a character's second byte may look like a bar or a bracket.
        eastern = re.sub(r"(?<=[\udc80-\udcff])[\\|\[\]{}]", "", text)
        letters = {0xDC00 + byte: chr(0x4E00 + byte) for byte in range(128, 256)}
        return Decoded(text.translate(western), fault, eastern.translate(letters))


def read_bytes(path: StrPath, limit: int = MAX_FILE_BYTES) -> bytes:
    name = display_name(path)
    try:
        if name == STANDARD_INPUT:
            data = _read_limited(sys.stdin.buffer, name, limit)
        else:
            with open(path, "rb") as stream:
                data = _read_limited(stream, name, limit)
        if data.startswith(b"\x1f\x8b"):
            import gzip
            import io

            data = _read_limited(io.BufferedReader(gzip.GzipFile(fileobj=io.BytesIO(data))), name, limit)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read the file: {cause}", Place(name)) from None
    return data


def _read_limited(stream: BinaryIO, name: str, limit: int) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**22):
        chunks.append(chunk)
        size += len(chunk)
        if size > limit:
            raise LimitError(f"the file is past the size limit of {limit >> 20} MiB", Place(name))
    return b"".join(chunks)


def decode(data: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        head = data[:200]
        even, odd = head[0::2].count(0), head[1::2].count(0)
        unmarked_utf16 = max(even, odd) > len(head) // 8 >= 4 * min(even, odd)
        encoding = ("utf-16-be" if even > odd else "utf-16-le") if unmarked_utf16 else "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        place = Place(name, before.count("\n") + 1, len(before) - before.rfind("\n"))
        message = f"byte 0x{data[error.start]:02x} is not valid {encoding.upper()}; save the file as UTF-8"
        raise InputError(message, place) from None
    if "\0" in text:
        raise InputError("this is not a text file: it holds NUL bytes", Place(name))
    return text


def tidy(text: str) -> str:
    """`text` with plain line ends, composed accents, and no byte-order marks or end-of-file mark."""
    return composed(plain_lines(text))


def plain_lines(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def composed(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", text.replace("\ufeff", ""))


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replaces the file in one step, so that a failure leaves the old one as it was."""
    data = content.encode() if isinstance(content, str) else content
    try:
        own = _OWN_STREAMS.get(os.fspath(path))
        if own or (os.path.exists(path) and not os.path.isfile(path)):
            # A device or a pipe must not be renamed over, nor the file that a stream is redirected to.
            sys.stdout.flush()
            with open(own or path, "wb", closefd=not own) as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", Place(os.fspath(path))) from None


def _replace(target: str, data: bytes) -> None:
    draft = os.path.join(os.path.dirname(target), f".exactpsjs-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.write(data)
        if os.path.exists(target):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    finally:
        if os.path.exists(draft):
            os.unlink(draft)
