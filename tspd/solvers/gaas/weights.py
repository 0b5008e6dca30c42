"""Eq. 1's selection values, arranged so that an ant rarely has to look at all of them.

A node has one entry for each customer in each pheromone matrix. Its few heaviest entries are its
head, and all others its tail.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tspd.arrays import Floats
from tspd.solvers.jit import inline

HEAD = 12


class Weights(NamedTuple):
    """`head[node, rank]` is the weight of `head_entries[node, rank]`, heaviest first.

    `tail[node, entry]` is 0 for an entry of the head, and `tail_total[node]` is its row's sum.
    """

    head_entries: NDArray[np.uint16]
    head: Floats
    tail: Floats
    tail_total: Floats


def new_weights(nodes: int, matrices: int) -> Weights:
    return Weights(
        np.zeros((nodes, HEAD), np.uint16),
        np.zeros((nodes, HEAD)),
        np.zeros((nodes, nodes * matrices)),
        np.zeros(nodes),
    )


@inline
def entry_of(customer: int, gene: int, matrices: int) -> int:
    """Where a customer stands in a node's row. With one matrix, its gene makes no difference."""
    return (customer << (matrices - 1)) | (gene & (matrices - 1))


@inline
def customer_of(entry: int, matrices: int) -> int:
    return entry >> (matrices - 1)


@inline
def clear_weights(weights: Weights, node: int) -> None:
    """Empty the node's row. Its head then names the depot, which no ant can pick."""
    weights.tail_total[node] = 0.0
    for rank in range(HEAD):
        weights.head_entries[node, rank] = 0
        weights.head[node, rank] = 0.0


@inline
def add_weight(weights: Weights, node: int, entry: int, weight: float, old: float) -> None:
    """Give a weight to an entry that is not in the head, and counted as `old` in the tail."""
    lightest = weights.head[node, HEAD - 1]
    weights.tail_total[node] += min(weight, lightest) - old
    if weight <= lightest:
        weights.tail[node, entry] = weight
    else:
        weights.tail[node, weights.head_entries[node, HEAD - 1]] = lightest
        weights.tail[node, entry] = 0.0
        _move_up(weights, node, entry, weight, HEAD - 1)


@inline
def raise_weight(weights: Weights, node: int, entry: int, weight: float) -> None:
    """Weights never fall, so the head stays the heaviest and the tail's total only grows."""
    old = weights.tail[node, entry]
    if old > 0:
        add_weight(weights, node, entry, weight, old)
    else:
        place = 0
        for rank in range(HEAD):
            place += rank * (weights.head_entries[node, rank] == entry)
        _move_up(weights, node, entry, weight, place)


@inline
def _move_up(weights: Weights, node: int, entry: int, weight: float, rank: int) -> None:
    while rank > 0 and weights.head[node, rank - 1] < weight:
        weights.head[node, rank] = weights.head[node, rank - 1]
        weights.head_entries[node, rank] = weights.head_entries[node, rank - 1]
        rank -= 1
    weights.head[node, rank] = weight
    weights.head_entries[node, rank] = entry
