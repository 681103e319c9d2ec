"""For each rule of the checker, its arithmetic as terms. The modules and functions mirror the checker's.

Where the checker's way depends on a comparison, the way that it takes is followed, and that comparison
becomes a condition, unless both ways are sound.
"""

from collections.abc import Callable

from . import blocks, classes, weights, work

_FUNCTIONS: tuple[Callable[..., None], ...] = (
    *(blocks.number_field, blocks.upper_bound, blocks.lower_bound, blocks.complement, blocks.exact_point),
    *(work.work_upper, work.work_lower),
    *(work.conditional_upper, work.conditional_lower, work.conditional_infinite),
    *(classes.subcritical, classes.branching, classes.infinite_work, classes.supercritical),
    classes.critical_blocks,
    *(weights.drift, weights.zero_drift, weights.outward_drift),
)
ARITHMETIC = {function.__name__: function for function in _FUNCTIONS}
