"""Runs an SMT-LIB script in z3 and in cvc5, and returns what it prints."""

import cvc5
import z3

_MILLISECONDS = 60_000


def z3_says(script):
    context = z3.Context()
    return z3.Z3_eval_smtlib2_string(
        context.ref(), f"(set-option :timeout {_MILLISECONDS})\n{script}"
    ).strip()


def cvc5_says(script):
    """With strict parsing, so that the script is standard SMT-LIB."""
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    solver.setOption("strict-parsing", "true")
    solver.setOption("tlimit-per", str(_MILLISECONDS))
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "script")
    printed = ""
    while not (command := parser.nextCommand()).isNull():
        printed += command.invoke(solver, symbols)
    return printed.strip()
