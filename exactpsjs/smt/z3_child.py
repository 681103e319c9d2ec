"""Run as a script: reads SMT-LIB, and prints z3's model as JSON, or null. The argument is a time limit."""

import json
import os
import signal
import sys
import threading
import time


def follow(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def main() -> None:
    threading.Thread(target=follow, args=(os.getppid(),), daemon=True).start()
    import z3

    if hasattr(signal, "alarm"):
        signal.alarm(int(sys.argv[1]))  # Ends this process even if its parent hangs.
    solver = z3.Tactic("qfnra-nlsat").solver()
    solver.from_string(sys.stdin.read())
    if solver.check() != z3.sat:
        print("null")
        return
    model, values = solver.model(), dict[str, object]()
    for constant in model.decls():
        number = model[constant]
        if z3.is_algebraic_value(number):
            values[constant.name()] = [[c.as_string() for c in number.poly()], number.index()]
        elif z3.is_rational_value(number):
            values[constant.name()] = number.as_string()
    print(json.dumps(values))


if __name__ == "__main__":
    main()
