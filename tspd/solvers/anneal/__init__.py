"""Simulated annealing on the order of the customers, with the best split as an order's cost."""

from tspd.solvers.anneal.cooling import AUTOMATIC, SECONDS_PER_MOVE, budget, moves_per_iteration
from tspd.solvers.anneal.search import search
from tspd.solvers.method import Method, Values
from tspd.solvers.parameters import Parameter

ITERATIONS = Parameter(
    "iterations",
    "Iterations",
    "How many temperature steps the cooling takes. Raising it finds better tours, more slowly. "
    "With 0 the cooling fills the time limit or, without one, takes a few seconds at most.",
    default=AUTOMATIC,
    high=10_000,
    step=100,
    limit=10_000_000,
    advanced=True,
)


def _estimate(nodes: int, values: Values) -> float:
    return 0.02 + SECONDS_PER_MOVE * moves_per_iteration(nodes) * budget(nodes, values)


METHOD = Method(
    name="anneal",
    label="Annealing",
    summary="Our best tours: simulated annealing on the order of the customers, with no tuning.",
    search=search,
    estimate=_estimate,
    parameters=(ITERATIONS,),
    takes_start=True,
    rehearsal={"iterations": 1},
)
