"""Explores all that the start reaches: processes, the values that they return, and the joins that form."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from itertools import product
from math import gcd, lcm

from ..errors import Item, LimitError
from ..rationals import MAX_NUMBER_BITS
from . import code
from .actions import PURSE, Slots, new_slots, read_all
from .diagnosis import explained
from .graph import Continuation, Entry, Graph, Outcome, Process, Returned, Split, Step, Vertex
from .growth import Growth
from .limits import MAX_RULES, Budget, TooLargeError
from .machine import Key, Machine, RunError, Share, key_for, too_fine
from .needs import NOTHING, Needs, Variant, needed_part
from .syntax import Text
from .values import Value

_SPLIT_COST = 60


class Explorer:
    """A callee's values are the Returned vertices that it owns, so owners are pushed along the edges."""

    def __init__(self, text: Text, budget: Budget) -> None:
        self.graph, self.growth, self.text, self.budget = Graph(), Growth(text), text, budget
        # `explore` yields once there are more symbols than this.
        self.pause_at = 0
        self.always: Needs = {}
        self._rules = 0
        # The start's variant, if nothing calls it. Its vertices need no owners, which saves much time.
        self._outermost: Variant | None = None
        self._machines: dict[Variant, Machine] = {}
        self._keys: dict[tuple[Variant, int, bool], Key] = {}
        self._entries: dict[Hashable, Entry] = {}
        self._loops: dict[Hashable, Process] = {}
        self._continuations: dict[Hashable, Continuation] = {}
        self._returned: dict[Hashable, Returned] = {}
        self._splits: dict[Hashable, Split] = {}
        self._steps: dict[Hashable, Step] = {}
        self._outcomes: dict[tuple[Variant, int], dict[Hashable, Outcome]] = defaultdict(dict)
        self._unexplored: deque[Process] = deque()
        self._unjoined: deque[tuple[Split, list[list[Returned]]]] = deque()
        self._unpushed: deque[Vertex] = deque()
        self._new_owners: dict[Vertex, set[int]] = {}

    def begin(self, start: Variant, arguments: list[Value]) -> None:
        self._outermost = None if start.callers or self.always else start
        self.entry(start, arguments, None)

    def explore(self) -> Iterator[None]:
        # Processes go first: owners then travel in batches, and an endless recursion hits its limit sooner.
        while self._unexplored or self._unjoined or self._unpushed:
            while self._unexplored:
                process = self._unexplored.popleft()
                process.step = self.step_of(process)
                if process.variant is not self._outermost:
                    self.link(process, process.step)
                if self.growth.symbols > self.pause_at:
                    yield
            while self._unpushed:
                self._push(self._unpushed.popleft())
            for _ in range(len(self._unjoined)):
                self._join(*self._unjoined.popleft())
                if self.growth.symbols > self.pause_at:
                    yield

    def entry(self, variant: Variant, arguments: list[Value], caller: Entry | None) -> Entry:
        needs = variant.before[0]
        key = (
            variant,
            *[needed_part(value, needs.get(slot, NOTHING)) for slot, value in enumerate(arguments)],
        )
        if (entry := self._entries.get(key)) is None:
            slots = new_slots(arguments, variant.function.slots)
            entry = self._entries[key] = Entry(variant, 0, slots, caller, len(self.graph.entries))
            self.graph.entries.append(entry)
            self._unexplored.append(entry)
            self.own(entry, {entry.number})
            self.growth.count(entry)
        return entry

    def key(self, variant: Variant, position: int, slots: Slots, waits: bool = False) -> Hashable:
        """All that tells apart the processes at the head of a loop, or the continuations at a call."""
        if (take := self._keys.get(site := (variant, position, waits))) is None:
            needs = (variant.waiting if waits else variant.before)[position]
            take = self._keys[site] = key_for(needs | self.always)
        return variant, position, take(slots)

    def loop(self, variant: Variant, head: int, slots: Slots, frame: Entry) -> Outcome:
        if (process := self._loops.get(key := self.key(variant, head, slots))) is None:
            process = self._loops[key] = Process(variant, head, slots, frame)
            self.graph.loops.append(process)
            self._unexplored.append(process)
            self.growth.count(process)
        return process

    def returned(self, variant: Variant, value: Value, instruction: code.Instruction) -> Returned:
        key = (variant, needed_part(value, variant.result))
        if (returned := self._returned.get(key)) is None:
            returned = self._returned[key] = Returned(variant, value, instruction, len(self.graph.returned))
            self.graph.returned.append(returned)
            self.growth.count_result(returned)
            if variant is self._outermost:
                self.graph.entries[0].returns.append(returned)
        return returned

    def continuation(self, variant: Variant, position: int, slots: Slots, frame: Entry) -> Continuation:
        if (waiting := self._continuations.get(key := self.key(variant, position, slots, True))) is None:
            waiting = Continuation(variant, position, slots, frame, len(self._continuations))
            self._continuations[key] = waiting
            self.graph.continuations.append(waiting)
            self.growth.count(waiting)
        return waiting

    def step_of(self, process: Process) -> Step:
        frame = process if isinstance(process, Entry) else process.frame
        assert frame is not None
        return self.step(process.variant, process.position, process.slots.copy(), frame)

    def step_after(self, waiting: Continuation, results: tuple[Returned, ...]) -> Step:
        call, slots = waiting.variant.function.code[waiting.position], waiting.slots.copy()
        assert isinstance(call, code.Call)
        for number, callee in enumerate(call.callees):
            slots[callee.target] = self.received(results[number].value, number)
        return self.step(waiting.variant, waiting.position + 1, slots, waiting.frame)

    def received(self, value: Value, number: int) -> Value:
        """What a caller gets when the callee with this number returns this value."""
        return value

    def machine(self, variant: Variant) -> Machine:
        return Machine(variant, self.budget, self.always)

    def _join(self, split: Split, choices: list[list[Returned]]) -> None:
        waiting = split.continuation
        for results in product(*choices):
            self.budget.spend(4 + len(results))
            if (step := waiting.joins.get(results)) is None:
                self.growth.count_symbol(waiting.variant.function.code[waiting.position])
                step = waiting.joins[results] = self.step_after(waiting, results)
            if waiting.variant is not self._outermost:
                self.link(split, step)

    def step(self, variant: Variant, position: int, slots: Slots, frame: Entry) -> Step:
        """The row of a symbol that goes on from `position`."""
        if (machine := self._machines.get(variant)) is None:
            machine = self._machines[variant] = self.machine(variant)
        slots[PURSE] = ()
        try:
            position = machine.advance(position, slots)
            key = machine.keys[position](slots)
            if (step := self._steps.get(known := (variant, position, key))) is None:
                step = self._steps[known] = self._new_step(machine, position, key, slots, frame)
        except RunError as fault:
            raise explained(fault, frame, self.text) from None
        self._rules += len(step.weights)
        if self._rules > MAX_RULES:
            raise TooLargeError(f"the program is past the limit of {MAX_RULES:,} rules")
        return step

    def _new_step(self, machine: Machine, position: int, key: Hashable, slots: Slots, frame: Entry) -> Step:
        variant, shares = machine.variant, []
        for end, branches in machine.ends(position, key, slots).items():
            outcomes = self._outcomes[variant, end]
            for known, share in branches.items():
                if (outcome := outcomes.get(known)) is None:
                    outcome = outcomes[known] = self.outcome(variant, end, share.slots, frame)
                shares.append((outcome, share))
        try:
            step = Step(_weights(shares, self.budget))
            if machine.pays and any(share.slots[PURSE] for _, share in shares):
                step.priced = _weights(
                    [((to, share.slots[PURSE]), share) for to, share in shares], self.budget
                )
        except LimitError as error:
            raise RunError(error, machine.code[position], slots) from None
        self.graph.steps.append(step)
        return step

    def outcome(self, variant: Variant, position: int, slots: Slots, frame: Entry) -> Outcome:
        instruction = variant.function.code[position]
        if isinstance(instruction, code.BackEdge):
            return self.loop(variant, instruction.to, slots, frame)
        if isinstance(instruction, code.Return):
            return self.returned(variant, read_all([instruction.source], slots)[0], instruction)
        assert isinstance(instruction, code.Call)
        callees = [
            self.entry(callee, read_all(written.operands, slots), frame)
            for callee, written in zip(variant.callees[position], instruction.callees)
        ]
        return self.split(tuple(callees), self.continuation(variant, position, slots, frame))

    def split(self, callees: tuple[Entry, ...], waiting: Continuation) -> Split:
        if (split := self._splits.get((callees, waiting))) is None:
            self.budget.spend(_SPLIT_COST)
            split = self._splits[callees, waiting] = Split(callees, waiting)
            self.graph.splits.append(split)
            for index, callee in enumerate(callees):
                callee.awaited_by.append((split, index))
            self._await(split, [callee.returns for callee in callees])
        return split

    def _await(self, split: Split, choices: list[list[Returned]]) -> None:
        """Notes the joins of all these results. Results that come later get a note of their own."""
        self.budget.spend(10 + 3 * len(choices) + sum(map(len, choices)) // 8)
        if all(choices):
            self._unjoined.append((split, [list(results) for results in choices]))

    def link(self, source: Vertex, target: Vertex) -> None:
        if source.successors is None:
            source.successors = {}
        if target not in source.successors:
            source.successors[target] = None
            self.own(target, source.owners or set())

    def own(self, vertex: Vertex, owners: set[int]) -> None:
        self.budget.spend(2 + len(owners) // 8)
        if vertex.owners is None:
            vertex.owners = set()
        if new := owners - vertex.owners:
            self.budget.spend(4 + 2 * len(new))
            vertex.owners |= new
            if vertex in self._new_owners:
                self._new_owners[vertex] |= new
            else:
                self._new_owners[vertex] = new
                self._unpushed.append(vertex)

    def _push(self, vertex: Vertex) -> None:
        new = self._new_owners.pop(vertex)
        for successor in vertex.weights if isinstance(vertex, Step) else vertex.successors or ():
            self.own(successor, new)
        if isinstance(vertex, Returned):
            for number in sorted(new):
                entry = self.graph.entries[number]
                entry.returns.append(vertex)
                for split, index in entry.awaited_by:
                    choices = [callee.returns for callee in split.callees]
                    choices[index] = [vertex]
                    self._await(split, choices)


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
