"""The two pheromone matrices: how they weigh a step (Eq. 1) and how they change (Eq. 6-9).

Evaporation is lazy. It would multiply every amount by the same factor, which cancels in Eq. 2, so
the factor is kept aside and new deposits are divided by it. An iteration then touches only the
steps that its ants took.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tspd.arrays import Floats
from tspd.instance import DEPOT
from tspd.result import Trails
from tspd.solvers.gaas.weights import Weights, add_weight, clear_weights, customer_of, raise_weight
from tspd.solvers.jit import inline, lean_kernel

# With these bounds every weight is a normal double, for α up to 5 and β up to 10.
LEAST_DISTANCE = 1e-9  # of the reach
WIDEST_RATIO = 1e12  # between the reach and a cost, or one over the initial pheromone
LEAST_POWER = 1e-250  # of pheromone to the power α
LEAST_FACTOR = 1e-40  # of the evaporation kept aside, to the power α

TRAILS_PER_NODE = 3


class Pheromone(NamedTuple):
    """The paper's pheromone is `amounts[node, entry] * factor[0] / reach`.

    `reach`, the truck's time to the farthest customer, is the unit of time here, and
    `closeness[node, customer]` is Eq. 1's 1/d^β in that unit. `changed` and `is_changed` list and
    mark the amounts that await weighing, as indices into the flattened matrix.
    """

    amounts: Floats
    factor: Floats
    reach: float
    closeness: Floats
    changed: NDArray[np.uint32]
    is_changed: NDArray[np.uint8]


def new_pheromone(truck: Floats, matrices: int, ants: int) -> Pheromone:
    """Room for the pheromone, which `lay_pheromone` fills."""
    nodes = len(truck)
    return Pheromone(
        amounts=np.empty((nodes, nodes * matrices)),
        factor=np.ones(1),
        reach=max(float(truck[DEPOT].max()), 1e-200),
        closeness=np.empty((nodes, nodes)),
        changed=np.empty(ants * nodes, np.uint32),
        is_changed=np.zeros(nodes * nodes * matrices, np.uint8),
    )


def relative_distances(times: Floats, reach: float) -> Floats:
    """Points that coincide count as a very little apart."""
    return np.maximum(times / reach, LEAST_DISTANCE)


def lay_pheromone(pheromone: Pheromone, truck: Floats, beta: float, rows: range) -> None:
    """Algorithm 1, line 5: every path out of these nodes starts with 1/n (section 3.2.3)."""
    initial = np.clip(pheromone.reach / len(truck), 1 / WIDEST_RATIO, WIDEST_RATIO)
    pheromone.amounts[rows] = initial
    pheromone.closeness[rows] = relative_distances(truck[rows], pheromone.reach) ** -beta
    pheromone.closeness[rows, rows] = pheromone.closeness[rows, DEPOT] = 0


@inline
def fitness_of(cost: float, reach: float) -> float:
    """Eq. 5, in units of the reach. A tour may cost nothing."""
    return 1 / min(max(cost / reach, 1 / WIDEST_RATIO), WIDEST_RATIO)


@inline
def _power(amount: float, alpha: float) -> float:
    return amount if alpha == 1 else float(amount**alpha)


@lean_kernel
def weigh(
    pheromone: Pheromone, weights: Weights, alpha: float, factor: float, first: int, stop: int
) -> None:
    """Eq. 1 for all paths out of the nodes `first` to `stop - 1`, once `factor` has evaporated."""
    amounts, closeness = pheromone.amounts, pheromone.closeness
    matrices = amounts.shape[1] // len(amounts)
    least = LEAST_POWER ** (1 / max(alpha, 1.0))
    previous = power = 0.0
    for node in range(first, stop):
        clear_weights(weights, node)
        for entry in range(amounts.shape[1]):
            amount = amounts[node, entry] = max(amounts[node, entry] * factor, least)
            if amount != previous:  # Paths that no ant takes all hold the same amount.
                previous, power = amount, _power(amount, alpha)
            weight = power * closeness[node, customer_of(entry, matrices)]
            add_weight(weights, node, entry, weight, 0.0)


@inline
def evaporate(pheromone: Pheromone, weights: Weights, alpha: float, kept: float) -> None:
    """The first term of Eq. 6 and 8."""
    factor = pheromone.factor[0] * kept
    if factor ** max(alpha, 1.0) < LEAST_FACTOR:
        weigh(pheromone, weights, alpha, factor, np.int64(0), len(pheromone.amounts))
        factor = 1.0
    pheromone.factor[0] = factor


@inline
def deposit(
    pheromone: Pheromone, weights: Weights, alpha: float, steps: NDArray[np.uint32], fitness: Floats
) -> None:
    """Eq. 7 and 9: each ant adds its fitness to each step that it took. Then Eq. 1 for those."""
    amounts, changed, is_changed = pheromone.amounts, pheromone.changed, pheromone.is_changed
    count = 0
    for ant in range(len(steps)):
        amount = fitness[ant] / pheromone.factor[0]
        for step in steps[ant]:
            amounts.flat[step] += amount
            changed[np.uint64(count)] = step
            count += 1 - is_changed[step]
            is_changed[step] = 1
    entries = amounts.shape[1]
    matrices = entries // len(amounts)
    for index in range(count):
        step = changed[index]
        is_changed[step] = 0
        node, entry = step // np.uint32(entries), step % np.uint32(entries)
        closeness = pheromone.closeness[node, customer_of(entry, matrices)]
        raise_weight(weights, node, entry, _power(amounts[node, entry], alpha) * closeness)


def by_vehicle(amounts: Floats) -> Floats:
    """A copy indexed [vehicle, from, to], with 0 on the paths that no ant can take."""
    nodes = len(amounts)
    matrices = amounts.reshape(nodes, nodes, -1).transpose(2, 0, 1)[[0, -1]]
    matrices[:, :, DEPOT] = matrices[:, range(nodes), range(nodes)] = 0
    return matrices


def strongest_trails(pheromone: Pheromone) -> Trails:
    matrices = by_vehicle(pheromone.amounts)
    targets = np.argsort(-matrices, axis=2, kind="stable")[:, :, :TRAILS_PER_NODE]
    strengths = np.take_along_axis(matrices, targets, axis=2) / matrices.max()
    return Trails(targets.astype(np.int16), strengths.astype(np.float32))
