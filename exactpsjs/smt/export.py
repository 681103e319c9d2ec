"""`formula`: a query or a quantity as SMT-LIB."""

from ..errors import InputError, expect
from ..model.core import Model
from ..model.graphs import equations_of, graph_for
from ..model.queries import is_query, read_quantity, read_query
from .formulas import quantity_formula, query_formula


def formula(model: Model, subject: str) -> str:
    """A quantifier-free formula over the reals, of polynomial size, in SMT-LIB 2.6.

    >>> import exactpsjs
    >>> print(formula(exactpsjs.load("example:binary"), "term = 1").splitlines()[0])
    ; Satisfiable exactly when term = 1.

    For a query, it is satisfiable exactly when the query is true. For a quantity, the constant `value`
    equals the quantity in every model, and there is no model if the quantity is infinite.
    """
    expect(model, Model, "the model")
    query = read_query(subject, model) if is_query(subject) else None
    quantity = query.quantity if query else read_quantity(subject, model)
    if query is None and not quantity.kind.is_algebraic:
        raise InputError(f"expected time is not algebraic and has no formula; '{quantity} < inf' has one")
    equations = equations_of(graph_for(model, quantity))
    return query_formula(equations, query) if query else quantity_formula(equations, quantity)
