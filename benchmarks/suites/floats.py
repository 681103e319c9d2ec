"""What Kleene's and Newton's iteration in doubles get wrong on the corpus, at a tolerance of 1e-9."""

import csv
from collections.abc import Iterator
from pathlib import Path

import exactpsjs

from ..baselines.fixed_points import kleene, newton, solved


def _audited(method, scratch: Path, rows: list[dict[str, str]]) -> tuple[exactpsjs.AuditRow, ...]:
    path = scratch / f"{method.__name__}.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["model", "quantity", "value"])
        for row in rows:
            value = solved(method, exactpsjs.load(scratch / row["model"]), row["quantity"])
            table.writerow([row["model"], row["quantity"], repr(value)])
    found = exactpsjs.audit(path)
    if found.counts["bad"] or found.counts["undecided"]:
        raise SystemExit(f"the audit of {method.__name__} is incomplete: {found.counts}")
    return found.rows


def _errors(rows: list[exactpsjs.AuditRow]) -> str:
    wrong = [row for row in rows if row.verdict == "wrong"]
    kinds = {
        "probability": sum(row.quantity != "work" for row in wrong),
        "finite for infinite": sum(row.reason == "the truth is infinite" for row in wrong),
        "infinite for finite": sum(row.reason == "the truth is finite" for row in wrong),
    }
    kinds["other work"] = len(wrong) - sum(kinds.values())
    listed = ", ".join(f"{count} {kind}" for kind, count in kinds.items() if count)
    return f"{len(wrong)} ({listed})" if wrong else "0"


def run(scratch: Path) -> Iterator[tuple[object, ...]]:
    yield "family", "values", "wrong by Kleene", "wrong by Newton"
    exactpsjs.corpus(scratch)
    with (scratch / "truth.csv").open(encoding="utf-8") as file:
        # The baselines know no costs but work.
        rows = [r for r in csv.DictReader(file) if r["model"].endswith(".psjs") and r["family"] != "costs"]
    audits = [_audited(method, scratch, rows) for method in (kleene, newton)]
    for family in (*dict.fromkeys(row["family"] for row in rows), "all"):
        chosen = [number for number, row in enumerate(rows) if family in (row["family"], "all")]
        yield family, len(chosen), *(_errors([audit[number] for number in chosen]) for audit in audits)
