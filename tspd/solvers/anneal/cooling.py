"""How hot each iteration is: paced by a budget of iterations, or else by the time limit."""

from collections.abc import Iterator

import numpy as np

from tspd.arrays import Floats
from tspd.solvers.method import Task, Values
from tspd.solvers.reel import FRAMES

HOT, COLD = 0.7, 0.03
AUTOMATIC = 0
USUAL_ITERATIONS = 1000
MOST_USUAL_MOVES = 8_000_000
MOVES_PER_NODE = 20
MOVES_PER_STEP = 40_000
SECONDS_PER_MOVE = 6e-7
# A budget that has not run out by this share of the time limit is cooled down in the rest.
HURRY = 0.8


def moves_per_iteration(nodes: int) -> int:
    return MOVES_PER_NODE * nodes


def budget(nodes: int, values: Values) -> int:
    """The number of iterations of a run that the clock does not pace."""
    usual = min(USUAL_ITERATIONS, MOST_USUAL_MOVES // moves_per_iteration(nodes))
    return int(values["iterations"]) or usual


def cooling(task: Task) -> Iterator[tuple[float, Floats]]:
    """For each step: the progress once it is done, and the heats of its iterations."""
    nodes = len(task.network.truck)
    most = max(1, MOVES_PER_STEP // moves_per_iteration(nodes))
    if task.time_limit is not None and task.parameters["iterations"] == AUTOMATIC:
        steps = _by_clock(task, task.time_limit, most)
    else:
        steps = _by_budget(task, budget(nodes, task.parameters), most)
    for progress, shares in steps:
        yield progress, HOT * (COLD / HOT) ** shares


def _by_budget(task: Task, iterations: int, most: int) -> Iterator[tuple[float, Floats]]:
    size = max(1, min(most, iterations // FRAMES))
    for done in range(0, iterations, size):
        shares = np.arange(done + 1, min(done + size, iterations) + 1) / iterations
        spent = 0.0 if task.time_limit is None else task.elapsed() / task.time_limit
        yield float(shares[-1]), np.maximum(shares, min(1, (spent - HURRY) / (1 - HURRY)))


def _by_clock(task: Task, limit: float, most: int) -> Iterator[tuple[float, Floats]]:
    begin = now = task.elapsed()
    nodes = len(task.network.truck)
    span = limit - min(0.02 * limit, 0.05) - begin
    each = moves_per_iteration(nodes) * SECONDS_PER_MOVE
    while now - begin + each < span:
        size = int(min(most, 1 + min(span / FRAMES, (span - now + begin) / 2) / each))
        shares = (now - begin + each * np.arange(1, size + 1)) / span
        yield min(float(shares[-1]), 0.999), np.minimum(shares, 1)
        before, now = now, task.elapsed()
        each = max((now - before) / size, each / 2)
