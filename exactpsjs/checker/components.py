"""Strongly connected components, by Tarjan's algorithm without recursion."""

from collections.abc import Callable, Iterable


def components(roots: Iterable[int], successors: Callable[[int], Iterable[int]]) -> list[list[int]]:
    """The components that `roots` reach, each sorted, and each after all those that it reaches."""
    found: list[list[int]] = []
    stack: list[int] = []
    lowest: dict[int, int] = {}  # The lowest position on the stack that a vertex reaches, or `done`.
    done = 2**62
    path = [(-1, -1, iter(roots))]
    while True:
        vertex, position, edges = path[-1]
        for other in edges:
            if other not in lowest:
                lowest[other] = len(stack)
                path.append((other, len(stack), iter(successors(other))))
                stack.append(other)
                break
            if position >= 0 and lowest[other] < lowest[vertex]:
                lowest[vertex] = lowest[other]
        else:
            path.pop()
            if not path:
                return found
            if lowest[vertex] == position:
                found.append(sorted(stack[position:]))
                while len(stack) > position:
                    lowest[stack.pop()] = done
            elif lowest[vertex] < lowest[path[-1][0]]:
                lowest[path[-1][0]] = lowest[vertex]
