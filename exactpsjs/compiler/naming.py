"""Names for processes and states, in the program's terms. Different ones never get the same name."""

from collections import Counter

from ..errors import shorten
from . import code
from .code import Function
from .graph import Continuation, Entry, Graph, Process, Returned
from .machine import Slots
from .needs import NOTHING, VALUE, Needs, Variant, needed_part
from .values import Value, value_text

_LONGEST_VALUE = 60


class Names:
    def __init__(self, graph: Graph) -> None:
        self._functions = _variant_names(graph)
        self._sites: dict[Function, dict[tuple[str, int], str]] = {}
        self._texts: dict[Value, str] = {}

    def returned(self, returned: Returned, stands_for_others: bool) -> str:
        """`2`, or `value.like(2)`. Functions share these states: a continuation tells who has returned."""
        part = needed_part(returned.value, returned.variant.result)
        return f"value.like({self._text(part)})" if stands_for_others else value_text(part)

    def process(self, process: Process) -> str:
        """`f(3,_)` at an entry, and `f.loop7(n=3)` at the head of the loop in line 7."""
        variant, needs = process.variant, process.variant.before[process.position]
        if not isinstance(process, Entry):
            return self._inside(variant, "loop", process.position, needs, process.slots)
        arguments = process.slots[: len(variant.function.signature.parameters)]
        parts = [needed_part(value, needs.get(slot, NOTHING)) for slot, value in enumerate(arguments)]
        return f"{self._functions[variant]}({','.join(map(self._text, parts))})"

    def continuation(self, waiting: Continuation) -> str:
        """`f.line7(n=3)`, which waits for the call in line 7."""
        needs = waiting.variant.waiting[waiting.position]
        return self._inside(waiting.variant, "line", waiting.position, needs, waiting.slots)

    def _inside(self, variant: Variant, kind: str, position: int, needs: Needs, slots: Slots) -> str:
        function, parts = variant.function, []
        if function not in self._sites:
            self._sites[function] = _site_names(function)
        for slot in sorted(needs):
            text = self._text(needed_part(slots[slot], needs[slot]))
            parts.append(f"{function.variables[slot]}={text}" if slot < len(function.variables) else text)
        name = f"{self._functions[variant]}.{self._sites[function][kind, position]}"
        return f"{name}({','.join(parts)})" if parts else name

    def _text(self, value: Value) -> str:
        if (text := self._texts.get(value)) is None:
            text = value_text(value)
            if len(text) > _LONGEST_VALUE:
                text = f"{shorten(text, _LONGEST_VALUE // 2)}@{len(self._texts)}"
            self._texts[value] = text
        return text


def _variant_names(graph: Graph) -> dict[Variant, str]:
    """A function's own name goes to the variant with the whole result, and the others get primes."""
    variants = dict.fromkeys(entry.variant for entry in graph.entries)
    names, count = {}, Counter[Function]()
    for variant in sorted(variants, key=lambda each: each.result is not VALUE):
        names[variant] = variant.function.name + "'" * count[variant.function]
        count[variant.function] += 1
    return names


def _site_names(function: Function) -> dict[tuple[str, int], str]:
    """`line7` for the first call in line 7 and `line7.2` for the second, and likewise for loops."""
    names, count = {}, Counter[str]()
    for position, instruction in enumerate(function.code):
        if isinstance(instruction, code.Call | code.BackEdge):
            site = ("loop", instruction.to) if isinstance(instruction, code.BackEdge) else ("line", position)
            if site not in names:
                name = f"{site[0]}{instruction.node.lineno}"
                count[name] += 1
                names[site] = name if count[name] == 1 else f"{name}.{count[name]}"
    return names
