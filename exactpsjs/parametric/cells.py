"""The search for a threshold when the verdict is proved to be constant between the roots of a polynomial."""

from dataclasses import replace
from itertools import pairwise

from ..checker.claims import SIGNS
from ..errors import InputError
from .boundaries import Search, boundary_between
from .probes import Probe
from .proofs.roots import Root


def search_cells(search: Search, roots: list[Root], comparison: str) -> bool:
    """Decides in each cell and at each root. The result says whether every verdict in the range is known."""
    edges = [search.low, *(end for root in roots for end in (root.lower, root.upper)), search.high]
    for end in {search.low, search.high}.difference(root.rational for root in roots):
        search.prober.model_at(end)  # A bad range is best reported at the number that the user gave.
    need_sign = any(root.rational is None for root in roots)
    # A root at an end of the range has no cell beyond it.
    cells = [
        search.prober.between(low, high, need_sign) if low < high else None
        for low, high in zip(edges[::2], edges[1::2])
    ]
    for cell in cells:
        if cell is not None and cell.verdict is None:
            search.undecided(cell.at, cell.at)
        elif cell is not None:
            search.verdict = cell.verdict
    known = [_examine(search, root, *sides, SIGNS[comparison]) for root, sides in zip(roots, pairwise(cells))]
    return all(known) and not search.is_undecided


def _examine(
    search: Search, root: Root, left: Probe | None, right: Probe | None, true_signs: set[int]
) -> bool:
    """Adds the boundary at this root, if it is one. The result says whether the verdict there is settled."""
    sides = [side for side in (left, right) if side is not None]
    if any(side.verdict is None for side in sides):
        return False
    on, is_defined = None, True
    if root.rational is not None:
        try:
            on = search.prober.probe(root.rational)
        except InputError as error:
            search.notes.append(f"left out, {error.message}")
            is_defined = False
    at = on.verdict if on is not None else None
    if at is None and is_defined:
        at = _by_continuity(root, sides, true_signs)
    if len({at, *(side.verdict for side in sides)} - {None}) > 1:
        _add_boundary(search, root, (left, right), on, at)
    if at is None and on is not None:
        search.undecided(on.at, on.at)
    elif at is None and is_defined:
        search.unknown_at(root)
    return at is not None or not is_defined


def _by_continuity(root: Root, sides: list[Probe], true_signs: set[int]) -> bool | None:
    """The verdict at a root, from the signs on both sides."""
    signs = {side.sign for side in sides}
    if root.is_singular or None in signs:
        return None
    if 0 in signs or len(signs) > 1:
        return 0 in true_signs
    # The quantity may touch the number only at a multiple root, and that may not matter to the verdict.
    is_crossed_or_missed = not root.is_multiple and len(sides) == 2
    return sides[0].verdict if is_crossed_or_missed or sides[0].verdict == (0 in true_signs) else None


def _add_boundary(
    search: Search, root: Root, cells: tuple[Probe | None, Probe | None], on: Probe | None, at: bool | None
) -> None:
    ends = []
    for cell, direction in zip(cells, (-1, 1)):
        end = on
        if cell is not None and (on is None or on.verdict != cell.verdict):
            near = search.beside(root, direction)
            end = search.prober.probe(near) if (cell.at - near) * direction > 0 else cell
            if end.verdict is None:
                search.undecided(near, near)
                end = cell
            assert end.verdict == cell.verdict, "the verdict is constant in a cell"
        if end is None or end.verdict is None:
            return
        ends.append(end)
    polynomial = tuple(map(int, root.polynomial.coeffs()))
    exact = replace(boundary_between(*ends), at=at, rational=root.rational, minimal_polynomial=polynomial)
    if on is not None and on.certificate is not None and exact.lower < on.at < exact.upper:
        exact = replace(exact, certificates=(*exact.certificates, on.certificate))
    search.boundaries.append(exact)
