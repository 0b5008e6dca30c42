"""Ants put the customers in order (section 3.2.5), with exactly the probabilities of Eq. 2.

An ant draws from the weight of its node's open head entries plus that of the whole tail, open or
not. Nearly always the draw falls in the head. Only otherwise does the ant add up the open part of
the tail, and if the draw lies beyond that too, it draws again from the true total. Either way each
candidate is picked in proportion to its weight.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tspd.arrays import Floats
from tspd.instance import DEPOT
from tspd.solvers.gaas.chance import branch, uniform
from tspd.solvers.gaas.genetics import Genes
from tspd.solvers.gaas.weights import HEAD, Weights, customer_of, entry_of
from tspd.solvers.jit import inline

# Ants walk in teams, a step each in turn, so that the processor can overlap their choices.
TEAM = 4

Nodes = NDArray[np.uint16]


class Walks(NamedTuple):
    """For each ant: its customers in order, and each step's index in the flattened pheromone."""

    orders: Nodes
    steps: NDArray[np.uint32]


class Team(NamedTuple):
    """What each ant of a team remembers on its way.

    `is_open[member, entry]` is 1 for the entries that it may still pick. `unvisited[member]`
    starts with a list of them, and `places[member, customer]` says where in that list each is.
    `sums` has room for the running total of one row.
    """

    streams: NDArray[np.uint64]
    origins: Nodes
    is_open: Floats
    unvisited: Nodes
    places: Nodes
    sums: Floats


def new_walks(ants: int, nodes: int) -> Walks:
    return Walks(np.empty((ants, nodes - 1), np.uint16), np.empty((ants, nodes - 1), np.uint32))


def new_team(nodes: int, matrices: int) -> Team:
    return Team(
        streams=np.empty(TEAM, np.uint64),
        origins=np.empty(TEAM, np.uint16),
        is_open=np.zeros((TEAM, nodes * matrices)),
        unvisited=np.empty((TEAM, nodes), np.uint16),
        places=np.empty((TEAM, nodes), np.uint16),
        sums=np.empty(nodes),
    )


@inline
def next_origin(origin: int, customer: int, gene: int, literal: bool) -> int:
    """Where an ant measures from after a pick: the last truck node, or literally the last node."""
    return origin if (gene != 0) & (not literal) else customer


@inline
def walk(
    weights: Weights,
    genes: Genes,
    literal: bool,
    stream: np.uint64,
    first: int,
    stop: int,
    team: Team,
    walks: Walks,
) -> None:
    """Build the orders of the ants `first` to `stop - 1`, at most a team of them."""
    nodes, entries = weights.tail.shape
    matrices = entries // nodes
    for member in range(stop - first):
        team.streams[member] = branch(stream, first + member)
        _start(team, member, genes[first + member], matrices)
    for step in range(nodes - 1):
        left = nodes - 1 - step
        for member in range(stop - first):
            ant, origin = np.uint32(first + member), team.origins[member]
            entry = _choose(weights, team, member, origin, left)
            customer = np.uint16(customer_of(entry, matrices))
            _visit(team, member, entry, customer, left, matrices)
            walks.orders[ant, step] = customer
            walks.steps[ant, step] = origin * entries + entry
            team.origins[member] = next_origin(origin, customer, genes[ant, customer], literal)


@inline
def _start(team: Team, member: int, genes: Genes, matrices: int) -> None:
    """A finished walk has closed every entry, so only this ant's own need opening."""
    team.origins[member] = DEPOT
    for place in range(len(genes) - 1):
        entry = np.uint16(entry_of(place + 1, genes[place + 1], matrices))
        team.is_open[member, entry] = 1.0
        team.unvisited[member, place] = entry
        team.places[member, place + 1] = place


@inline
def _visit(team: Team, member: int, entry: int, customer: int, left: int, matrices: int) -> None:
    team.is_open[member, entry] = 0.0
    place, moved = team.places[member, customer], team.unvisited[member, np.uint16(left - 1)]
    team.unvisited[member, place] = moved
    team.places[member, np.uint16(customer_of(moved, matrices))] = place


@inline
def _choose(weights: Weights, team: Team, member: int, origin: int, left: int) -> int:
    """Eq. 2: the entry of the next customer."""
    head = 0.0
    for rank in range(HEAD):
        head += (
            weights.head[origin, rank] * team.is_open[member, weights.head_entries[origin, rank]]
        )
    draw = uniform(team.streams[member], 2 * left) * (head + weights.tail_total[origin])
    if draw < head:
        return _pick_in_head(weights, team, member, origin, draw)
    total = head
    for place in range(left):
        total += weights.tail[origin, team.unvisited[member, place]]
        team.sums[place] = total
    if draw >= total:
        draw = uniform(team.streams[member], 2 * left + 1) * total
    if draw < head:
        return _pick_in_head(weights, team, member, origin, draw)
    place = 0
    for earlier in range(left - 1):
        place += team.sums[earlier] <= draw
    return team.unvisited[member, place]


@inline
def _pick_in_head(weights: Weights, team: Team, member: int, origin: int, draw: float) -> int:
    """Counts the sums that the draw has passed: a loop that stops early would be slower."""
    total, passed = 0.0, 0
    for rank in range(HEAD - 1):
        total += (
            weights.head[origin, rank] * team.is_open[member, weights.head_entries[origin, rank]]
        )
        passed += total <= draw
    return weights.head_entries[origin, passed]
