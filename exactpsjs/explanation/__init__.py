"""`explain`: a certificate's proof for a reader, for a paper, for another solver, or for Coq."""

import hashlib
import os

from ..checker.guards import MAX_BYTES
from ..clock import progress, time_limit
from ..errors import ExactPSJSError, InputError, Place, shorten
from ..files import decode, display_name, read_bytes
from ..prover.certificate import Certificate, certificate_text
from ..prover.checking import Certified, check, read_certificate
from . import latex, plain, smtlib
from .layout import Source
from .replay import replay

FORMS = ("text", "latex", "smt2", "coq")
_UNNAMED = "certificate.json"


class InvalidCertificateError(InputError):
    """The checker rejects the certificate, so there is no proof to explain."""


def explain(
    certificate: Certified,
    to: str = "text",
    *,
    standalone: bool = False,
    full: bool = False,
    timeout: float | None = None,
) -> str:
    """The proof as `text`, `latex`, `smt2` or `coq`. The certificate is that of an Answer or a Value, or a
    dict, JSON text, or the path of a file.

    >>> import exactpsjs
    >>> answer = exactpsjs.decide(exactpsjs.load("example:binary"), "term = 1")
    >>> "at X: 1/2·(1 + 1) = 1 ≤ 1" in explain(answer)
    True

    The certificate is checked first, and an invalid one raises InputError. `standalone` makes the LaTeX a
    whole document. Text and LaTeX leave out what the claims do not need, and summarise a large proof unless
    `full` is set. What the proofs in Coq do not cover raises InputError too.
    """
    if to not in FORMS:
        raise InputError(f"unknown form {shorten(str(to))}; the forms are {', '.join(FORMS)}")
    if standalone and to != "latex":
        raise InputError("--standalone makes a LaTeX document, so it needs --to latex")
    with time_limit(timeout):
        document, source = _checked(certificate)
        if to == "coq":
            from . import coq

            return coq.write(document)
        if to == "smt2":
            return smtlib.write(replay(document), source)
        if to == "latex":
            return latex.write(document, source, full, standalone)
        return plain.write(document, source, full)


def _checked(certificate: Certified) -> tuple[Certificate, Source]:
    """A file is read once, so that the hash is that of the very bytes that were checked."""
    is_text = isinstance(certificate, str) and certificate.lstrip().startswith("{")
    name, shown, data = _UNNAMED, None, None
    if isinstance(certificate, str | os.PathLike) and not is_text:
        shown, data = display_name(certificate), read_bytes(certificate, MAX_BYTES)
        name = _UNNAMED if os.fspath(certificate) == "-" else os.path.basename(shown)
        certificate = decode(data, shown).removeprefix("\ufeff").encode()
    elif isinstance(certificate, str | bytes):
        data = certificate if isinstance(certificate, bytes) else certificate.encode(errors="surrogatepass")
    progress("checking the certificate")
    try:
        document = read_certificate(certificate)
        result = check(document if isinstance(document, dict) else {})
    except ExactPSJSError as error:
        raise error.at(Place(shown)) from None
    if not result.valid:
        raise InvalidCertificateError(f"the certificate is invalid: {result.reason}", Place(shown))
    if data is None:
        data = certificate_text(document).encode(errors="surrogatepass")
    return document, Source(name, hashlib.sha256(data).hexdigest())
