"""Names for processes and states, in the program's terms. Different ones never get the same name."""

from collections import Counter

from ..errors import shorten
from . import code
from .actions import DEPTH, Slots
from .code import Function
from .graph import Continuation, Descent, Entry, Graph, Levels, Process, Returned
from .needs import NOTHING, VALUE, Need, Variant, needed_part
from .values import Value, value_text

_LONGEST_VALUE = 60
_SHORT = 10**18


class Names:
    def __init__(self, graph: Graph) -> None:
        self._functions = _variant_names(graph)
        self._sites: dict[Function, dict[tuple[str, int], str]] = {}
        # For each place in a function: its name, and the label, the slot and the need of each part.
        self._layouts: dict[tuple[Variant, str, int], tuple[str, list[tuple[str, int, Need]]]] = {}
        self._texts: dict[Value, str] = {}

    def returned(self, returned: Returned, stands_for_others: bool) -> str:
        """`2`, or `value.like(2)`. Functions share these states: a continuation tells who has returned."""
        if isinstance(returned, Descent):
            place, opening, parts = self.process(returned.process).partition("(")
            return f"{place}.{'empty' if returned.empties else 'down'}{opening}{parts}"
        part = needed_part(returned.value, returned.variant.result)
        return f"value.like({self._text(part)})" if stands_for_others else value_text(part)

    def process(self, process: Process) -> str:
        """`f(3,_)` at an entry, and `f.loop7(n=3)` at the head of the loop in line 7."""
        variant = process.variant
        if not isinstance(process, Entry):
            return self._inside(variant, "loop", process.position, process.slots)
        arguments, needs = process.slots[: variant.function.inputs], variant.before[0]
        parts = [needed_part(value, needs.get(slot, NOTHING)) for slot, value in enumerate(arguments)]
        return f"{self._functions[variant]}({','.join(map(self._text, parts))})"

    def continuation(self, waiting: Continuation) -> str:
        """`f.line7(n=3)`, which waits for the call in line 7."""
        if isinstance(waiting, Levels):
            kind = f"levels({waiting.count})" if waiting.count else "bottom"
            return f"{self._functions[waiting.variant]}.{kind}"
        return self._inside(waiting.variant, "line", waiting.position, waiting.slots)

    def _inside(self, variant: Variant, kind: str, position: int, slots: Slots) -> str:
        name, layout = self._layouts.get((variant, kind, position)) or self._layout(variant, kind, position)
        parts = [label + self._text(needed_part(slots[slot], need)) for label, slot, need in layout]
        if slots[DEPTH]:
            parts.append(f"stacks={slots[DEPTH]}")
        return f"{name}({','.join(parts)})" if parts else name

    def _layout(self, variant: Variant, kind: str, position: int) -> tuple[str, list[tuple[str, int, Need]]]:
        function, needs = variant.function, (variant.before if kind == "loop" else variant.waiting)[position]
        if function not in self._sites:
            self._sites[function] = _site_names(function)
        name = f"{self._functions[variant]}.{self._sites[function][kind, position]}"
        labels = {slot: f"{variable}=" for slot in needs if (variable := function.variable(slot))}
        layout = name, [(labels.get(slot, ""), slot, needs[slot]) for slot in sorted(needs)]
        self._layouts[variant, kind, position] = layout
        return layout

    def _text(self, value: Value) -> str:
        if (text := self._texts.get(value)) is None:
            text = str(value) if type(value) is int and -_SHORT < value < _SHORT else value_text(value)
            if len(text) > _LONGEST_VALUE:
                text = f"{shorten(text, _LONGEST_VALUE // 2)}@{len(self._texts)}"
            self._texts[value] = text
        return text


def _variant_names(graph: Graph) -> dict[Variant, str]:
    """A function's own name goes to the variant with the whole result, and the others get primes."""
    variants = dict.fromkeys(entry.variant for entry in graph.entries)
    names, count = {}, Counter[str]()
    for variant in sorted(variants, key=lambda each: each.result is not VALUE):
        names[variant] = variant.function.name + "'" * count[variant.function.name]
        count[variant.function.name] += 1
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
