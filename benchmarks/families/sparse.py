"""Large sparse branching processes: `python -m benchmarks.families.sparse chain|random SYMBOLS > FILE`."""

import random
import sys


def chain(symbols: int) -> str:
    """Each symbol splits in two of itself or hands over to the next, so the work is `2 * symbols`."""
    lines = ["states done"]
    for number in range(symbols):
        following = f"X{number + 1}" if number + 1 < symbols else "done"
        lines.append(f"X{number} -> <X{number} X{number}> : 1/4")
        lines.append(f"X{number} -> {following} : 1/2")
        lines.append(f"X{number} -> done : 1/4")
    return "\n".join(lines) + "\n"


def random_sparse(symbols: int, seed: int = 1) -> str:
    """One class, wired at random, in which a symbol has between 0.6 and 0.95 children on average."""
    chance = random.Random(seed)
    lines = ["states done"]
    for number in range(symbols):
        split, step = chance.randint(200, 325), chance.randint(200, 300)
        first, second = chance.randrange(symbols), chance.randrange(symbols)
        lines.append(f"X{number} -> <X{first} X{second}> : 0.{split}")
        lines.append(f"X{number} -> X{(number + 1) % symbols} : 0.{step}")
        lines.append(f"X{number} -> done : 0.{1000 - split - step}")
    return "\n".join(lines) + "\n"


FAMILIES = {"chain": chain, "random": random_sparse}

if __name__ == "__main__":
    sys.stdout.write(FAMILIES[sys.argv[1]](int(sys.argv[2])))
