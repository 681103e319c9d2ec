"""Proves the paper's claims again, and rewrites the certificates beside this file."""

from pathlib import Path
from typing import NamedTuple

import exactpsjs
from exactpsjs.files import write_atomically
from exactpsjs.prover.certificate import certificate_text


class Claim(NamedTuple):
    example: str
    p: str | None
    query: str
    start: str | None = None

    def model(self) -> exactpsjs.Model:
        parameters = {} if self.p is None else {"p": self.p}
        return exactpsjs.load(f"example:{self.example}", parameters, start=self.start)


CLAIMS = {
    "running-may-not-terminate": Claim("running", None, "term < 1"),
    "running-may-need-infinite-space": Claim("running", None, "finite_space < 1"),
    "binary-half-terminates": Claim("binary", "1/2", "term = 1"),
    "binary-half-infinite-work": Claim("binary", "1/2", "work = inf"),
    "binary-half-infinite-time": Claim("binary", "1/2", "time = inf"),
    "divide-and-conquer-finite-work": Claim("divide-and-conquer", "0.8", "work < 91"),
    "divide-and-conquer-10-time-below-28.26": Claim("divide-and-conquer", "0.8", "time < 28.26", "N10"),
    "divide-and-conquer-10-work-above-90": Claim("divide-and-conquer", "0.8", "work > 90", "N10"),
    "ybw-0.3-time-below-5.54": Claim("game-ybw", "0.3", "time(v2) < 5.54"),
    "seq-0.3-time-above-6.32": Claim("game-seq", "0.3", "time(v2) > 6.32"),
    "par-third-terminates": Claim("game-par", "1/3", "term = 1"),
    "par-third-infinite-work": Claim("game-par", "1/3", "work(v2) = inf"),
    "par-third-infinite-time": Claim("game-par", "1/3", "time(v2) = inf"),
    "seq-third-finite-work": Claim("game-seq", "1/3", "work(v2) < inf"),
    "seq-0.3-work-above-6.325": Claim("game-seq", "0.3", "work(v2) > 6.325"),
    "seq-0.3-work-below-6.335": Claim("game-seq", "0.3", "work(v2) < 6.335"),
    "seq-0.57735026-finite-work": Claim("game-seq", "0.57735026", "work < inf"),
    "seq-0.57735027-infinite-work": Claim("game-seq", "0.57735027", "work = inf"),
}


def main() -> None:
    for name, claim in CLAIMS.items():
        answer = exactpsjs.decide(claim.model(), claim.query)
        if not answer or answer.certificate is None:
            raise SystemExit(f"{name}: {claim.query} is false")
        write_atomically(Path(__file__).with_name(f"{name}.json"), certificate_text(answer.certificate))
        print(f"{name}: {claim.query}")


if __name__ == "__main__":
    main()
