"""The exact distribution of a program's runs, found in two ways that share no code.

`python_runs` lets CPython execute the program once for each sequence of draws. `model_runs` rewrites the
model's trees. A run is its result and its profile: for each step, the leaves and the rewrites of the tree.
So runs that agree have the same work, time and space.
"""

import ast
import traceback
from collections import Counter
from fractions import Fraction
from itertools import product, zip_longest
from math import comb, prod
from typing import NamedTuple


class Runs(NamedTuple):
    finished: Counter
    faulty_lines: set
    complete: bool


class _TooMuchWork(Exception):
    pass


def _call(name, *arguments):
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Instrument(ast.NodeTransformer):
    """Makes numbers exact, and reports each call and back edge."""

    def __init__(self, functions):
        self.functions = functions

    def visit_ImportFrom(self, node):
        return None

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

    def visit_Continue(self, node):
        return [ast.Expr(_call("_step")), node]

    def visit_Call(self, node):
        if node.func.id == "parallel":
            return ast.copy_location(_call("_split", *map(self._delayed, node.args)), node)
        if node.func.id in self.functions:
            first = ast.Subscript(_call("_split", self._delayed(node)), ast.Constant(0), ast.Load())
            return ast.copy_location(first, node)
        return self.generic_visit(node)

    def _delayed(self, call):
        self.generic_visit(call)
        return ast.Call(ast.Name("_delay", ast.Load()), [call.func, *call.args], call.keywords)


class _Run:
    """Follows `script`, the index of each draw's outcome, and takes the first outcome beyond its end."""

    def __init__(self, script, most_work):
        self.script, self.widths, self.probability = script, [], Fraction(1)
        self.profile, self.work_left = [], most_work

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

    def step(self, leaves=1):
        self.profile.append((leaves, 1))
        self.work_left -= 1
        if self.work_left < 0:
            raise _TooMuchWork

    def split(self, *calls):
        caller, results, profiles = self.profile, [], []
        for call in calls:
            self.profile = []
            self.step()
            results.append(call())
            profiles.append(self.profile)
        # A callee that has returned is one leaf, and so is the caller who waits.
        for moment in zip_longest(*profiles, fillvalue=(1, 0)):
            caller.append((1 + sum(leaves for leaves, _ in moment), sum(busy for _, busy in moment)))
        self.profile = caller
        self.step(len(calls) + 1)
        return tuple(results)

    def names(self):
        return {
            "Fraction": Fraction,
            "_divide": lambda a, b: _tidy(Fraction(+a) / b),
            "_power": lambda a, b: _tidy(Fraction(+a) ** b),
            "_delay": lambda function, *given, **named: lambda: function(*given, **named),
            "_split": self.split,
            "_step": self.step,
            "param": Fraction,
            "flip": lambda p: self.draw({True: p, False: 1 - p}),
            "uniform": lambda a, b: self.draw({k: Fraction(1, b - a + 1) for k in range(a, b + 1)}),
            "binomial": lambda n, p: self.draw(
                {k: comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)}
            ),
            "choice": self.draw,
        }


def _tidy(number):
    return number.numerator if number.denominator == 1 else number


def _spelled(value):
    if isinstance(value, tuple):
        return "(" + ",".join(map(_spelled, value)) + (",)" if len(value) == 1 else ")")
    return str(value) if isinstance(value, Fraction) else repr(value)


def python_runs(source, most_work, most_runs=10**6):
    """The runs of `main()` with at most this work, or None if there are too many."""
    tree = ast.parse(source)
    functions = {node.name for node in tree.body if isinstance(node, ast.FunctionDef)}
    code = compile(ast.fix_missing_locations(_Instrument(functions).visit(tree)), "<program>", "exec")
    finished, faulty_lines, complete, script = Counter(), set(), True, []
    for _ in range(most_runs):
        run = _Run(script, most_work)
        names = run.names()
        exec(code, names)
        try:
            run.step()
            result = _spelled(names["main"]())
            finished[result, tuple(run.profile)] += run.probability
        except _TooMuchWork:
            complete = False
        except (ArithmeticError, IndexError, NameError, TypeError, ValueError) as error:
            frames = traceback.walk_tb(error.__traceback__)
            faulty_lines.add([line for frame, line in frames if frame.f_globals is names][-1])
        while script and script[-1] + 1 == run.widths[len(script) - 1]:
            script.pop()
        if not script:
            return Runs(finished, faulty_lines, complete)
        script[-1] += 1
    return None


def _size(model, tree):
    """The leaves of a tree, and how many rewrites its next step has."""
    if isinstance(tree, str):
        return 1, int(tree in model.rows)
    leaves, rewrites = map(sum, zip(*[_size(model, child) for child in tree]))
    return leaves, rewrites + (tree in model.rows)


def _rewritten(model, tree):
    if tree in model.rows:
        return list(model.rows[tree].probabilities())
    if isinstance(tree, str):
        return [(tree, 1)]
    options = product(*[_rewritten(model, child) for child in tree])
    return [(tuple(child for child, _ in option), prod(p for _, p in option)) for option in options]


def model_runs(model, most_work):
    """The model's runs with at most this work. A run that is stuck ends in a tuple."""
    finished, running = Counter(), {(model.start, ()): Fraction(1)}
    while running:
        following = Counter()
        for (tree, profile), probability in running.items():
            size = _size(model, tree)
            if size[1] == 0:
                finished[tree, profile] += probability
            elif size[1] + sum(rewrites for _, rewrites in profile) <= most_work:
                for successor, chance in _rewritten(model, tree):
                    following[successor, (*profile, size)] += probability * chance
        running = following
    return finished
