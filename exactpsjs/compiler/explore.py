"""Explores all that the start reaches: processes, the values that they return, and the joins that form."""

from collections import deque
from collections.abc import Hashable
from itertools import product
from math import gcd, lcm

from ..errors import Item, LimitError
from ..rationals import MAX_NUMBER_BITS
from . import code
from .diagnosis import explained
from .graph import Continuation, Entry, Graph, Outcome, Process, Returned, Split, Step, Vertex
from .growth import Growth
from .limits import MAX_RULES, Budget, TooLargeError
from .machine import PURSE, Key, Machine, RunError, Share, Slots, key_for, read_all, too_fine
from .needs import NOTHING, Variant, needed_part
from .syntax import Text
from .values import UNBOUND, Value

_SPLIT_COST = 60


def explored(start: Variant, arguments: list[Value], text: Text, budget: Budget) -> Graph:
    explorer = _Explorer(text, budget)
    try:
        explorer.entry(start, arguments, None)
        explorer.finish()
    except TooLargeError as error:
        raise explorer.growth.blamed(error) from None
    return explorer.graph


class _Explorer:
    """A callee's values are the Returned vertices that it owns, so owners are pushed along the edges."""

    def __init__(self, text: Text, budget: Budget) -> None:
        self.graph, self._text, self._budget = Graph(), text, budget
        self.growth = Growth(text)
        self._rules = 0
        self._machines: dict[Variant, Machine] = {}
        self._waiting_keys: dict[tuple[Variant, int], Key] = {}
        self._entries: dict[Hashable, Entry] = {}
        self._loops: dict[Hashable, Process] = {}
        self._continuations: dict[Hashable, Continuation] = {}
        self._returned: dict[Hashable, Returned] = {}
        self._splits: dict[Hashable, Split] = {}
        self._steps: dict[Hashable, Step] = {}
        self._outcomes: dict[Hashable, Outcome] = {}
        self._unexplored: deque[Process] = deque()
        self._unjoined: deque[tuple[Split, list[list[Returned]]]] = deque()
        self._unpushed: deque[Vertex] = deque()
        self._new_owners: dict[Vertex, set[int]] = {}

    def finish(self) -> None:
        # Processes go first: owners then travel in batches, and an endless recursion hits its limit sooner.
        while self._unexplored or self._unjoined or self._unpushed:
            while self._unexplored:
                self._explore(self._unexplored.popleft())
            while self._unpushed:
                self._push(self._unpushed.popleft())
            for _ in range(len(self._unjoined)):
                self._join(*self._unjoined.popleft())

    def entry(self, variant: Variant, arguments: list[Value], caller: Entry | None) -> Entry:
        needs = variant.before[0]
        key = (
            variant,
            *[needed_part(value, needs.get(slot, NOTHING)) for slot, value in enumerate(arguments)],
        )
        if (entry := self._entries.get(key)) is None:
            slots = arguments + [UNBOUND] * (variant.function.slots - len(arguments)) + [()]
            entry = self._entries[key] = Entry(variant, 0, slots, caller, len(self.graph.entries))
            self.graph.entries.append(entry)
            self._unexplored.append(entry)
            self._own(entry, {entry.number})
            self.growth.count(entry)
        return entry

    def _explore(self, process: Process) -> None:
        frame = process if isinstance(process, Entry) else process.frame
        assert frame is not None
        process.step = self._step(process.variant, process.position, process.slots.copy(), frame)
        self._link(process, process.step)

    def _join(self, split: Split, choices: list[list[Returned]]) -> None:
        waiting = split.continuation
        call = waiting.variant.function.code[waiting.position]
        assert isinstance(call, code.Call)
        for results in product(*choices):
            self._budget.spend(4 + len(results))
            if (step := waiting.joins.get(results)) is None:
                self.growth.count_symbol(call)
                slots = waiting.slots.copy()
                for callee, result in zip(call.callees, results):
                    slots[callee.target] = result.value
                step = self._step(waiting.variant, waiting.position + 1, slots, waiting.frame)
                waiting.joins[results] = step
            self._link(split, step)

    def _step(self, variant: Variant, position: int, slots: Slots, frame: Entry) -> Step:
        """The row of a symbol that goes on from `position`."""
        if (machine := self._machines.get(variant)) is None:
            machine = self._machines[variant] = Machine(variant, self._budget)
        slots[PURSE] = ()
        try:
            position = machine.advance(position, slots)
            key = (variant, position, machine.keys[position](slots))
            if (step := self._steps.get(key)) is None:
                step = self._steps[key] = self._new_step(machine, position, slots, frame)
        except RunError as fault:
            raise explained(fault, frame, self._text) from None
        self._rules += len(step.weights)
        if self._rules > MAX_RULES:
            raise TooLargeError(f"the program is past the limit of {MAX_RULES:,} rules")
        return step

    def _new_step(self, machine: Machine, position: int, slots: Slots, frame: Entry) -> Step:
        ends, variant = machine.ends(position, slots), machine.variant
        shares = []
        for end, key, share in ends:
            if machine.pays:
                key = key_for(variant.before[_goes_to(machine.code[end], end)])(share.slots)
            if (outcome := self._outcomes.get(known := (variant, end, key))) is None:
                outcome = self._outcomes[known] = self._outcome(variant, end, key, share.slots, frame)
            shares.append((outcome, share))
        try:
            weights = _weights(shares, self._budget)
            priced = None
            if machine.pays and any(share.slots[PURSE] for _, share in shares):
                priced = _weights([((to, share.slots[PURSE]), share) for to, share in shares], self._budget)
        except LimitError as error:
            raise RunError(error, machine.code[position], slots) from None
        step = Step(weights, priced, successors=dict.fromkeys(weights))
        self.graph.steps.append(step)
        return step

    def _outcome(self, variant: Variant, position: int, key: Hashable, slots: Slots, frame: Entry) -> Outcome:
        match instruction := variant.function.code[position]:
            case code.Return(source=source):
                return self._return(variant, read_all([source], slots)[0], instruction)
            case code.BackEdge(to=head):
                if (process := self._loops.get((variant, head, key))) is None:
                    process = self._loops[variant, head, key] = Process(variant, head, slots, frame)
                    self.graph.loops.append(process)
                    self._unexplored.append(process)
                    self.growth.count(process)
                return process
        assert isinstance(instruction, code.Call)
        callees = [
            self.entry(callee, read_all(written.operands, slots), frame)
            for callee, written in zip(variant.callees[position], instruction.callees)
        ]
        return self._split(tuple(callees), self._continuation(variant, position, slots, frame))

    def _return(self, variant: Variant, value: Value, instruction: code.Instruction) -> Returned:
        key = (variant, needed_part(value, variant.result))
        if (returned := self._returned.get(key)) is None:
            returned = self._returned[key] = Returned(variant, value, instruction, len(self._returned))
            self.graph.returned.append(returned)
            self.growth.count_result(returned)
        return returned

    def _continuation(self, variant: Variant, position: int, slots: Slots, frame: Entry) -> Continuation:
        if (variant, position) not in self._waiting_keys:
            self._waiting_keys[variant, position] = key_for(variant.waiting[position])
        key = (variant, position, self._waiting_keys[variant, position](slots))
        if (waiting := self._continuations.get(key)) is None:
            waiting = Continuation(variant, position, slots, frame, len(self._continuations))
            self._continuations[key] = waiting
            self.graph.continuations.append(waiting)
            self.growth.count(waiting)
        return waiting

    def _split(self, callees: tuple[Entry, ...], waiting: Continuation) -> Split:
        if (split := self._splits.get((callees, waiting))) is None:
            self._budget.spend(_SPLIT_COST)
            split = self._splits[callees, waiting] = Split(callees, waiting)
            self.graph.splits.append(split)
            for index, callee in enumerate(callees):
                callee.awaited_by.append((split, index))
            self._await(split, [callee.returns for callee in callees])
        return split

    def _await(self, split: Split, choices: list[list[Returned]]) -> None:
        """Notes the joins of all these results. Results that come later get a note of their own."""
        self._budget.spend(10 + 3 * len(choices) + sum(map(len, choices)) // 8)
        if all(choices):
            self._unjoined.append((split, [list(results) for results in choices]))

    def _link(self, source: Vertex, target: Vertex) -> None:
        if target not in source.successors:
            source.successors[target] = None
            self._own(target, source.owners)

    def _own(self, vertex: Vertex, owners: set[int]) -> None:
        self._budget.spend(2 + len(owners) // 8)
        if new := owners - vertex.owners:
            self._budget.spend(4 + 2 * len(new))
            vertex.owners |= new
            if vertex in self._new_owners:
                self._new_owners[vertex] |= new
            else:
                self._new_owners[vertex] = new
                self._unpushed.append(vertex)

    def _push(self, vertex: Vertex) -> None:
        new = self._new_owners.pop(vertex)
        for successor in vertex.successors:
            self._own(successor, new)
        if isinstance(vertex, Returned):
            for number in sorted(new):
                entry = self.graph.entries[number]
                entry.returns.append(vertex)
                for split, index in entry.awaited_by:
                    choices = [callee.returns for callee in split.callees]
                    choices[index] = [vertex]
                    self._await(split, choices)


def _goes_to(instruction: code.Instruction, position: int) -> int:
    return instruction.to if isinstance(instruction, code.BackEdge) else position


def _weights(shares: list[tuple[Item, Share]], budget: Budget) -> dict[Item, int]:
    """The least whole numbers in the proportion of the outcomes' probabilities."""
    scale = 1
    for _, share in shares:
        if scale % share.denominator:
            share.check()
            scale = lcm(scale, share.denominator)
            if scale.bit_length() > MAX_NUMBER_BITS:
                raise too_fine()
    budget.spend(len(shares) * (2 + scale.bit_length() // 64))
    weights: dict[Item, int] = {}
    for outcome, share in shares:
        weights[outcome] = weights.get(outcome, 0) + share.numerator * (scale // share.denominator)
    divisor = gcd(*weights.values())
    return weights if divisor == 1 else {outcome: weight // divisor for outcome, weight in weights.items()}
