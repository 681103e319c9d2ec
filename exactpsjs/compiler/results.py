"""What the start's exits say about `result`, and which of them a query may name."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..errors import InputError, shorten
from ..model.core import Model
from .graph import Graph
from .needs import KIND, VALUE, needed_part
from .program import exit_value
from .syntax import place
from .values import FAILED, NUMBERS, Dict, brief, parts_of, plain, value_text


def with_results(model: Model, graph: Graph, base: Fraction | None = None, obstacle: str = "") -> Model:
    """The model, with the number of each exit, or else with the reason why it has no `result`.

    If only the kinds of the exits were kept, the result is `base` plus the gains, or there is an `obstacle`.
    """
    start, results, reason = graph.entries[0], {}, ""
    need, function = start.variant.result, start.variant.function
    for returned in start.returns:
        value, node = returned.value, returned.instruction.node
        if need is VALUE and any(type(part) is Dict for part in parts_of(value)):
            raise InputError(
                "the start returns a dictionary, which cannot be an exit; use a tuple", place(node)
            )
        if type(value) in NUMBERS:
            number = Fraction(plain(value)) if need is VALUE else base or Fraction(0)
            results[value_text(needed_part(value, need))] = number
        elif value is not None and value is not FAILED:
            what = brief(value) if need is VALUE else f"a {needed_part(value, KIND)}"
            reason = reason or f"line {node.lineno} returns {what}, which is not a number"
    if not results:
        reason = reason or f"{function.name}, in line {function.node.lineno}, never returns a number"
    kinds = {needed_part(each.value, KIND) for each in start.returns if need is not VALUE} - {None, FAILED}
    reason = reason or obstacle
    model = replace(model, spell_exit=partial(_spell_exit, frozenset(map(str, kinds)), not reason))
    if reason:
        return replace(model, refusals={**model.refusals, "result": reason})
    return replace(model, results=results)


def _spell_exit(merged_kinds: frozenset[str], has_result: bool, spelling: str) -> str:
    """The name of the exit for a returned value, however a query writes that value.

    >>> [_spell_exit(frozenset(), True, text) for text in ("0.5", "(0, 1)", '"a"', "2/2", "True")]
    ['1/2', '(0,1)', "'a'", '1', 'True']
    """
    value = exit_value(spelling)
    if (kind := str(needed_part(value, KIND))) in merged_kinds:
        advice = "; `distribution` of result gives each number's probability" * has_result
        raise InputError(
            f"{shorten(spelling)} is no exit of its own: the start's result depends on too many values, "
            f"so each {kind} counts as the one exit {kind}{advice}"
        )
    return value_text(value)
