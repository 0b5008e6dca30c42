"""Runs the main loop in short steps, and on several cores where that pays.

How the work is cut up depends on the clock. The result does not.
"""

import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from tspd.arrays import Floats
from tspd.pool import cores, in_turn
from tspd.rules import improves
from tspd.solvers.gaas.colony import (
    Colony,
    Workspace,
    evolve,
    new_colony,
    new_workspace,
    send_ants,
    settle,
    weigh_in_steps,
)
from tspd.solvers.gaas.decoding import decode
from tspd.solvers.gaas.parameters import controls_of
from tspd.solvers.gaas.pheromone import strongest_trails
from tspd.solvers.method import Search, Step, Task

STEP_SECONDS = 0.02
# With fewer choices in an iteration, handing ants to another core takes longer than it saves.
SPREAD_FROM_CHOICES = 20_000
MOST_PARTS = 4
# At worst each ant looks at every path. Beyond so many looks an iteration takes several steps.
LOOKS_IN_A_STEP = 40_000_000
LOOKS_TO_WEIGH_A_PATH = 40
TRAILS_UP_TO_CUSTOMERS = 100


class Pace:
    """How many units of work fit in one step, judged by the last step."""

    def __init__(self) -> None:
        self.units = 1
        self._began = 0.0

    def begin(self, left: int) -> int:
        self._began = time.perf_counter()
        return min(self.units, left)

    def end(self, units: int) -> None:
        seconds = max(time.perf_counter() - self._began, 1e-6)
        self.units = max(1, min(4 * self.units, int(units * STEP_SECONDS / seconds)))


def search(task: Task) -> Search:
    nodes, controls = len(task.network.truck), controls_of(task.parameters)
    iterations = int(task.parameters["iterations"])
    colony = new_colony(task.network, controls, task.seed)
    yield from (Step(0.0) for _ in settle(colony))
    spread = task.spread is not in_turn and nodes * controls.population >= SPREAD_FROM_CHOICES
    parts = min(cores(), MOST_PARTS) if spread else 1
    large = parts > 1 or nodes**2 * (controls.population + LOOKS_TO_WEIGH_A_PATH) > LOOKS_IN_A_STEP
    workspaces = [new_workspace(nodes) for _ in range(parts)]
    done, sent, best = 0, 0, math.inf
    iteration_pace, ant_pace = Pace(), Pace()
    while done < iterations:
        if large:
            yield from (Step(done / iterations) for _ in weigh_in_steps(colony))
            for sent in _spread_ants(task, colony, workspaces, done + 1, ant_pace):
                yield Step((done + sent / (controls.population + 1)) / iterations)
        curve = np.empty((iteration_pace.begin(1 if large else iterations - done), 3))
        made = evolve(colony, workspaces[0], done, sent, best, curve)
        iteration_pace.end(made)
        done += made
        if improves(curve[made - 1, 0], best):
            best = curve[made - 1, 0]
            yield _new_best(task, colony, done / iterations, curve[:made])
        else:
            yield Step(done / iterations, costs=curve[:made])


def _spread_ants(
    task: Task, colony: Colony, workspaces: list[Workspace], iteration: int, pace: Pace
) -> Iterator[int]:
    """Send one iteration's ants in batches, and say after each how many are back."""
    network, controls, seed, ants, _, _, weights = colony
    parts, sent = len(workspaces), 0

    def send(first: int, count: int, part: int) -> None:
        start, stop = (first + count * edge // parts for edge in (part, part + 1))
        send_ants(network, controls, weights, ants, workspaces[part], seed, iteration, start, stop)

    while sent < controls.population:
        left = controls.population - sent
        count = min(max(pace.begin(left), parts), left)
        task.spread(partial(send, sent, count), parts)
        pace.end(count)
        sent += count
        yield sent


def _new_best(task: Task, colony: Colony, progress: float, curve: Floats) -> Step:
    ant = colony.ants.costs.argmin()
    order, genes = colony.ants.orders[ant], colony.brood.parents[ant]
    operations = decode(task.network, order, genes, literal=colony.controls.literal)
    with_trails = task.record_trails and len(order) <= TRAILS_UP_TO_CUSTOMERS
    trails = strongest_trails(colony.pheromone) if with_trails else None
    return Step(progress, operations, costs=curve, trails=trails)
