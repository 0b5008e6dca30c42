"""Eq. 1's selection values, arranged so that an ant rarely has to look at all of them.

From each node, a customer has two weights, one for each vehicle. The few customers whose greater
weight is greatest are the node's head, and all others its tail.
"""

from typing import NamedTuple

import numpy as np

from tspd.arrays import Floats
from tspd.instance import DEPOT
from tspd.solvers.gaas.indices import Nodes
from tspd.solvers.jit import inline

HEAD = 8

# What a customer is to an ant. An unvisited one has the state TRUCK + its gene.
VISITED, TRUCK, DRONE = range(3)
STATES = 3


class Weights(NamedTuple):
    """`head[node, STATES * rank + state]` weighs `head_customers[node, rank]`, heaviest first.

    A visited customer weighs 0 there, so that an ant need not ask. `tail[node, 2 * customer +
    gene]` is 0 for a customer of the head. `tail_bound[node]` is the most that the tail can weigh
    for any ant: the sum of its customers' greater weights.
    """

    head_customers: Nodes
    head: Floats
    tail: Floats
    tail_bound: Floats


def new_weights(nodes: int) -> Weights:
    return Weights(
        np.zeros((nodes, HEAD), np.uint16),
        np.zeros((nodes, HEAD * STATES)),
        np.zeros((nodes, 2 * nodes)),
        np.zeros(nodes),
    )


@inline
def clear_weights(weights: Weights, node: int) -> None:
    """Empty the node's head, ready for `add_weights` with each customer."""
    weights.tail_bound[node] = 0.0
    for rank in range(HEAD):
        _put_in_head(weights, node, rank, DEPOT, 0.0, 0.0)


@inline
def add_weights(
    weights: Weights, node: int, customer: int, truck: float, drone: float, counted: float
) -> None:
    """Weigh a customer that is not in the head, and so far adds `counted` to the tail's bound."""
    last_truck, last_drone = _in_head(weights, node, HEAD - 1)
    weight, last = max(truck, drone), max(last_truck, last_drone)
    weights.tail_bound[node] += min(weight, last) - counted
    if weight <= last:
        _put_in_tail(weights, node, customer, truck, drone)
    else:
        _put_in_tail(weights, node, weights.head_customers[node, HEAD - 1], last_truck, last_drone)
        _put_in_tail(weights, node, customer, 0.0, 0.0)
        _move_up(weights, node, HEAD - 1, customer, truck, drone)


@inline
def raise_weights(weights: Weights, node: int, customer: int, truck: float, drone: float) -> None:
    """Weights never fall, so the head stays the heaviest and the tail's bound only grows."""
    counted = max(weights.tail[node, 2 * customer], weights.tail[node, 2 * customer + 1])
    if counted > 0:
        add_weights(weights, node, customer, truck, drone, counted)
    else:
        place = 0
        for rank in range(HEAD):
            place += rank * (weights.head_customers[node, rank] == customer)
        _move_up(weights, node, place, customer, truck, drone)


@inline
def _move_up(
    weights: Weights, node: int, rank: int, customer: int, truck: float, drone: float
) -> None:
    while rank > 0:
        above_truck, above_drone = _in_head(weights, node, rank - 1)
        if max(above_truck, above_drone) >= max(truck, drone):
            break
        above = weights.head_customers[node, rank - 1]
        _put_in_head(weights, node, rank, above, above_truck, above_drone)
        rank -= 1
    _put_in_head(weights, node, rank, customer, truck, drone)


@inline
def _in_head(weights: Weights, node: int, rank: int) -> tuple[float, float]:
    return weights.head[node, STATES * rank + TRUCK], weights.head[node, STATES * rank + DRONE]


@inline
def _put_in_head(
    weights: Weights, node: int, rank: int, customer: int, truck: float, drone: float
) -> None:
    weights.head_customers[node, rank] = customer
    weights.head[node, STATES * rank + TRUCK] = truck
    weights.head[node, STATES * rank + DRONE] = drone


@inline
def _put_in_tail(weights: Weights, node: int, customer: int, truck: float, drone: float) -> None:
    weights.tail[node, 2 * customer] = truck
    weights.tail[node, 2 * customer + 1] = drone
