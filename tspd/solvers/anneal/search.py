"""The run: a first tour, then two chains that cool side by side."""

import math
from collections.abc import Generator, Sequence
from functools import partial

import numpy as np

from tspd.arrays import Floats, Ints
from tspd.rules import Network, operation_time, sortie_time
from tspd.solvers.anneal.chain import BEST, MEAN, WORST, Chain, advance, chain_of
from tspd.solvers.anneal.cooling import AUTOMATIC, cooling, moves_per_iteration
from tspd.solvers.method import Search, Step, Task
from tspd.solvers.neighbours import nearest_neighbours
from tspd.solvers.reel import Reel
from tspd.solvers.split import operations_of, order_of, split_order
from tspd.solvers.truck_only import driving_time
from tspd.solvers.truck_only.route import shorter_routes
from tspd.tour import Operation

CHAINS = 2
KICKS_PER_NODE = 3
# The share of the time limit after which the truck tour is good enough to start from.
ROUTING_SHARE = 0.2


def search(task: Task) -> Search:
    network, reel = task.network, Reel()
    near = nearest_neighbours(network.truck)
    order = yield from _first_order(task, near, reel)
    chains = [chain_of(network, order, task.seed * CHAINS + index) for index in range(CHAINS)]
    done = 0
    for progress, heats in cooling(task):
        costs = _iterate(task, near, chains, done, heats)
        done += len(heats)
        yield _best_step(task, reel, chains, progress, costs)
    yield _best_step(task, reel, chains, 1.0, None)


def _first_order(task: Task, near: Ints, reel: Reel) -> Generator[Step, None, Ints]:
    network, start = task.network, task.start
    if start is not None:
        yield reel.step(0.0, _time_of(network, start), lambda: start, "The tour to polish")
        return order_of(start)
    paced = task.parameters["iterations"] == AUTOMATIC
    patience = (task.time_limit or math.inf) * (ROUTING_SHARE if paced else 1)
    for progress, order in shorter_routes(network.truck, near, KICKS_PER_NODE):  # noqa: B007
        if task.elapsed() > patience:
            break
        yield Step(0.0)
    split = split_order(network, order)
    yield reel.step(0.0, split.time[-1], partial(operations_of, split), "A truck tour, split")
    return order


def _time_of(network: Network, operations: Sequence[Operation]) -> float:
    total = 0.0
    for op in operations:
        time = driving_time(network.truck, np.array(op.truck_path))
        if op.drone is not None:
            flight = sortie_time(network, op.start, op.drone, op.end, True)
            time = operation_time(time, flight, network.limits.handling_time)
        total += time
    return total


def _iterate(task: Task, near: Ints, chains: list[Chain], done: int, heats: Floats) -> Floats:
    """Advance the chains, and give each iteration's best, mean and worst over all of them."""
    costs, moves = np.empty((CHAINS, len(heats), 3)), moves_per_iteration(len(near))

    def advance_chain(index: int) -> None:
        advance(task.network, near, chains[index], done, moves, heats, costs[index])

    task.spread(advance_chain, CHAINS)
    best, mean, worst = costs[..., BEST], costs[..., MEAN], costs[..., WORST]
    return np.column_stack([best.min(axis=0), mean.mean(axis=0), worst.max(axis=0)])


def _best_step(
    task: Task, reel: Reel, chains: list[Chain], progress: float, costs: Floats | None
) -> Step:
    leader = min(chains, key=lambda chain: chain.best_time[0])
    split = split_order(task.network, leader.best())
    late = task.time_limit is not None and task.elapsed() > 0.98 * task.time_limit
    operations = partial(operations_of, split)
    return reel.step(progress, split.time[-1], operations, "Cooling", costs=costs, urgent=late)
