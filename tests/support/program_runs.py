"""The exact distribution of a program's runs, found in two ways that share no code.

`python_runs` lets CPython execute the program once for each sequence of draws. `model_runs` rewrites the
model's trees. A run is its result, its costs and its profile: for each step, the leaves and the rewrites of
the tree. So runs that agree have the same work, time and space.
"""

import ast
import traceback
from collections import Counter
from fractions import Fraction
from itertools import permutations, product, zip_longest
from math import comb, prod
from types import SimpleNamespace
from typing import NamedTuple

from exactpsjs.model.core import GAIN, LOSS


class Runs(NamedTuple):
    finished: Counter
    faulty_lines: set
    complete: bool


class _TooMuchWork(Exception):
    pass


class _Rejected(Exception):
    pass


def _call(name, *arguments):
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Instrument(ast.NodeTransformer):
    """Makes numbers exact, and reports each call and back edge."""

    def __init__(self, functions):
        self.functions = functions

    def visit_ImportFrom(self, node):
        return None

    visit_Import = visit_ImportFrom

    def visit_Constant(self, node):
        return _call("Fraction", ast.Constant(repr(node.value))) if isinstance(node.value, float) else node

    def visit_BinOp(self, node):
        self.generic_visit(node)
        exact = {ast.Div: "_divide", ast.Pow: "_power"}.get(type(node.op))
        return ast.copy_location(_call(exact, node.left, node.right), node) if exact else node

    def visit_While(self, node):
        self.generic_visit(node)
        node.body.append(ast.Expr(_call("_step")))
        return node

    visit_For = visit_While

    def visit_comprehension(self, node):
        self.generic_visit(node)
        node.iter = _call("_rounds", node.iter)
        return node

    def visit_Continue(self, node):
        return [ast.Expr(_call("_step")), node]

    def visit_Call(self, node):
        name = getattr(node.func, "id", None)
        if name == "parallel":
            return ast.copy_location(_call("_split", *map(self._delayed, node.args)), node)
        if name in self.functions or name == "query":
            first = ast.Subscript(_call("_split", self._delayed(node)), ast.Constant(0), ast.Load())
            return ast.copy_location(first, node)
        return self.generic_visit(node)

    def _delayed(self, call):
        kind, call = ("_query", call.args[0]) if call.func.id == "query" else ("_delay", call)
        self.generic_visit(call)
        return ast.Call(ast.Name(kind, ast.Load()), [call.func, *call.args], call.keywords)


class _Continuous:
    """A `random.random()`, which is decided only as far as it is compared."""

    def __init__(self, run):
        self.run, self.low, self.high = run, Fraction(0), Fraction(1)

    def __lt__(self, bound):
        cut = min(max(bound, self.low), self.high)
        share = (cut - self.low) / (self.high - self.low)
        below = self.run.draw({True: share, False: 1 - share})
        self.low, self.high = (self.low, cut) if below else (cut, self.high)
        return below

    def __gt__(self, bound):
        return not self < bound

    __le__, __ge__ = __lt__, __gt__


def _lists_in(value):
    if isinstance(value, list | tuple):
        yield from [value] if isinstance(value, list) else []
        for item in value:
            yield from _lists_in(item)


class _Run:
    """Follows `script`, the index of each draw's outcome, and takes the first outcome beyond its end."""

    def __init__(self, script, most_work):
        self.script, self.widths, self.probability = script, [], Fraction(1)
        self.profile, self.work_left, self.costs = [], most_work, Counter()
        self.names = self._names()

    def draw(self, chances):
        if sum(chances.values()) != 1 or min(chances.values()) < 0:
            raise ValueError(chances)
        options = [option for option in chances.items() if option[1]]
        if len(self.widths) == len(self.script):
            self.script.append(0)
        value, chance = options[self.script[len(self.widths)]]
        self.widths.append(len(options))
        self.probability *= chance
        return value

    def pick(self, items, weights=None):
        weights = [1] * len(items) if weights is None else weights
        if len(weights) != len(items):
            raise ValueError(weights)
        return items[self.draw({at: Fraction(weight) / sum(weights) for at, weight in enumerate(weights)})]

    def step(self, leaves=1):
        self.profile.append((leaves, 1))
        self.work_left -= 1
        if self.work_left < 0:
            raise _TooMuchWork

    def rounds(self, items):
        for item in items:
            yield item
            self.step()

    def split(self, *calls):
        caller, results, profiles, failures = self.profile, [], [], []
        for call in calls:
            self.profile = []
            self.step()
            try:
                results.append(call())
            except (AssertionError, _Rejected) as failure:
                failures.append(failure)
            profiles.append(self.profile)
        # A callee that has returned is one leaf, and so is the caller who waits.
        for moment in zip_longest(*profiles, fillvalue=(1, 0)):
            caller.append((1 + sum(leaves for leaves, _ in moment), sum(busy for _, busy in moment)))
        self.profile = caller
        self.step(len(calls) + 1)
        if failures:
            raise min(failures, key=lambda failure: isinstance(failure, _Rejected))
        return tuple(results)

    def query(self, function, *given, **named):
        def attempts():
            names = dict(self.names)
            lists = [(each, each[:]) for each in _lists_in((*given, *named.values(), *names.values()))]
            while True:
                try:
                    return function(*given, **named)
                except _Rejected:
                    self.names.update(names)
                    for each, items in lists:
                        each[:] = items
                    self.step()

        return attempts

    def observe(self, test):
        if not test:
            raise _Rejected

    def tick(self, cost=0, **named):
        amounts = {"cost": cost} | {f"cost.{name}": amount for name, amount in named.items()}
        if min(amounts.values()) < 0:
            raise ValueError(amounts)
        self.costs.update(amounts)

    def shuffle(self, items):
        items[:] = self.pick(list(permutations(items)))

    def _names(self):
        return {
            "Fraction": Fraction,
            "_divide": lambda a, b: _tidy(Fraction(+a) / b),
            "_power": lambda a, b: _tidy(Fraction(+a) ** b),
            "_delay": lambda function, *given, **named: lambda: function(*given, **named),
            "_query": self.query,
            "_split": self.split,
            "_step": self.step,
            "_rounds": self.rounds,
            "param": Fraction,
            "observe": self.observe,
            "tick": self.tick,
            "flip": lambda p: self.draw({True: p, False: 1 - p}),
            "uniform": lambda a, b: self.draw({k: Fraction(1, b - a + 1) for k in range(a, b + 1)}),
            "binomial": lambda n, p: self.draw(
                {k: comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)}
            ),
            "choice": self.draw,
            "random": SimpleNamespace(
                random=lambda: _Continuous(self),
                choice=self.pick,
                choices=lambda items, weights=None, k=1: [self.pick(items, weights) for _ in range(k)],
                randint=lambda a, b: self.pick(range(a, b + 1)),
                randrange=lambda *ends: self.pick(range(*ends)),
                getrandbits=lambda bits: self.pick(range(2**bits)),
                sample=lambda items, k: list(self.pick(list(permutations(items, k)))),
                shuffle=self.shuffle,
            ),
        }


def _tidy(number):
    return number.numerator if number.denominator == 1 else number


def _spelled(value):
    if isinstance(value, tuple):
        return "(" + ",".join(map(_spelled, value)) + (",)" if len(value) == 1 else ")")
    if isinstance(value, list):
        return "[" + ",".join(map(_spelled, value)) + "]"
    return str(value) if isinstance(value, Fraction) else repr(value)


def python_runs(source, most_work, most_runs=10**6):
    """The runs of `main()` with at most this work, or None if there are too many."""
    tree = ast.parse(source)
    functions = {node.name for node in tree.body if isinstance(node, ast.FunctionDef)}
    code = compile(ast.fix_missing_locations(_Instrument(functions).visit(tree)), "<program>", "exec")
    finished, faulty_lines, complete, script = Counter(), set(), True, []
    for _ in range(most_runs):
        run = _Run(script, most_work)
        exec(code, run.names)
        try:
            run.step()
            try:
                result = _spelled(run.query(run.names["main"])())
            except AssertionError:
                result = "AssertionError"
            finished[result, tuple(run.profile), _bill(run.costs.items())] += run.probability
        except _TooMuchWork:
            complete = False
        except (ArithmeticError, AttributeError, LookupError, NameError, TypeError, ValueError) as error:
            frames = traceback.walk_tb(error.__traceback__)
            faulty_lines.add([line for frame, line in frames if frame.f_globals is run.names][-1])
        while script and script[-1] + 1 == run.widths[len(script) - 1]:
            script.pop()
        if not script:
            return Runs(finished, faulty_lines, complete)
        script[-1] += 1
    return None


def _bill(*prices):
    total = Counter()
    for price in prices:
        total.update(dict(price))
    return tuple(sorted((+total).items()))


def _size(model, tree):
    """The leaves of a tree, and how many rewrites its next step has."""
    if isinstance(tree, str):
        return 1, int(tree in model.rows)
    leaves, rewrites = map(sum, zip(*[_size(model, child) for child in tree]))
    return leaves, rewrites + (tree in model.rows)


def _rewritten(model, tree):
    """Each next tree, with a price and its probability."""
    if tree in model.rows:
        return [
            (right, price, chance * share)
            for right, chance in model.rows[tree].probabilities()
            for price, share in model.prices.get(tree, {}).get(right, {(): 1}).items()
        ]
    if isinstance(tree, str):
        return [(tree, (), 1)]
    options = [list(zip(*option)) for option in product(*[_rewritten(model, child) for child in tree])]
    return [(children, _bill(*prices), prod(chances)) for children, prices, chances in options]


def _freed(model, tree):
    if isinstance(tree, str):
        return tree
    tree = tuple([_freed(model, child) for child in tree])
    return next(iter(model.rows[tree].weights)) if tree in model.free else tree


def model_runs(model, most_work):
    """The model's runs with at most this work. A run that is stuck ends in a tuple."""
    finished, running = Counter(), {(model.start, (), ()): Fraction(1)}
    while running:
        following = Counter()
        for (tree, profile, bill), probability in running.items():
            size = _size(model, tree)
            if size[1] == 0:
                finished[tree, profile, bill] += probability
            elif size[1] + sum(rewrites for _, rewrites in profile) <= most_work:
                for successor, price, chance in _rewritten(model, tree):
                    following[_freed(model, successor), (*profile, size), _bill(bill, price)] += (
                        probability * chance
                    )
        running = following
    return finished


def as_far_as_promised(model, runs):
    """The runs of either kind, without what the model refuses or merges, and with sums as results."""
    seen = Counter()
    for (result, profile, bill), probability in runs.items():
        costs = dict(bill)
        balance = costs.pop(GAIN, 0) - costs.pop(LOSS, 0)
        if result == "number" and result in model.results:
            result = str(model.results[result] + balance)
        elif (kind := _kind(result)) in model.states and kind not in model.results:
            result = kind
        elif kind == "number" and kind in model.results:
            result = {"True": "1", "False": "0"}.get(result, result)
        if "space" in model.refusals:
            profile = (len(profile), sum(rewrites for _, rewrites in profile))
        seen[result, profile, _bill(pair for pair in costs.items() if pair[0] not in model.refusals)] += (
            probability
        )
    return seen


def _kind(result):
    kinds = {"(": "tuple", "[": "list", "'": "string", "T": "number", "F": "number", "-": "number"}
    return "number" if result[0].isdigit() else kinds.get(result[0], result)
