"""The state of a run, and the main loop: Algorithm 1 of the paper."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tspd.arrays import Floats
from tspd.rules import Network, improves
from tspd.solvers.chance import branch
from tspd.solvers.gaas.ants import TEAM, Team, new_team, walk
from tspd.solvers.gaas.cuts import Cuts, new_cuts, price
from tspd.solvers.gaas.genetics import (
    Brood,
    keep_elites,
    mate,
    new_brood,
    random_genes,
    replace_generation,
)
from tspd.solvers.gaas.indices import Genes, Nodes
from tspd.solvers.gaas.parameters import Controls
from tspd.solvers.gaas.pheromone import (
    Pheromone,
    deposit,
    evaporate,
    fitness_of,
    lay_pheromone,
    new_pheromone,
    weigh,
)
from tspd.solvers.gaas.weights import Weights, new_weights
from tspd.solvers.jit import inline, lean_kernel

ROWS_AT_A_TIME = 200
PATHS_AT_A_TIME = 100_000


class Ants(NamedTuple):
    """The population: for each chromosome, its ant's order and the cost of that tour."""

    genes: Genes
    orders: Nodes
    costs: Floats
    fitness: Floats


class Colony(NamedTuple):
    """Everything that a run carries from one iteration to the next."""

    network: Network
    controls: Controls
    seed: int
    ants: Ants
    brood: Brood
    pheromone: Pheromone
    weights: Weights


class Workspace(NamedTuple):
    """Scratch arrays, one set for each core."""

    team: Team
    cuts: Cuts


@lean_kernel
def evolve(
    colony: Colony, workspace: Workspace, done: int, sent: int, best: float, curve: Floats
) -> int:
    """Algorithm 1, for as many iterations as `curve` has rows, or until a tour beats `best`.

    `done` iterations are over, and `sent` ants of the next are already back. Returns the number
    of iterations made, and leaves the best, mean and worst cost of each in `curve`.
    """
    network, controls, seed, ants, brood, pheromone, weights = colony
    population, every_path = controls.population, 2 * pheromone.closeness.size
    for row in range(len(curve)):
        iteration = done + row + 1
        weigh(pheromone, weights, controls.alpha, every_path)  # Eq. 1
        send_ants(network, controls, weights, ants, workspace, seed, iteration, sent, population)
        _evaluate(ants, pheromone.reach, curve[row])  # line 9
        evaporate(pheromone, controls)  # line 20, while the genes are still the ants' own
        deposit(pheromone, controls, ants.genes, ants.orders, ants.fitness)
        keep_elites(brood, ants.costs, controls.elites)  # line 14
        mate(brood, ants.fitness, controls, branch(_stream(seed, iteration), -1))  # lines 11-19
        replace_generation(ants.genes, brood)
        if improves(curve[row, 0], best):
            return row + 1
        sent = 0
    return len(curve)


@lean_kernel
def send_ants(
    network: Network,
    controls: Controls,
    weights: Weights,
    ants: Ants,
    workspace: Workspace,
    seed: int,
    iteration: int,
    first: int,
    stop: int,
) -> None:
    """Lines 6-10 for the chromosomes `first` to `stop - 1`. No ant depends on another."""
    stream, literal = _stream(seed, iteration), controls.literal
    for leader in range(first, stop, TEAM):
        last = min(leader + TEAM, stop)
        genes, orders = ants.genes[leader:last], ants.orders[leader:last]
        walk(weights, genes, literal, stream, leader, workspace.team, orders)
        price(network, orders, genes, literal, False, workspace.cuts, ants.costs[leader:last])


@inline
def _stream(seed: int, iteration: int) -> np.uint64:
    return branch(branch(np.uint64(seed), 0), iteration)


@inline
def _evaluate(ants: Ants, reach: float, summary: Floats) -> None:
    best, total, worst = math.inf, 0.0, 0.0
    for ant in range(len(ants.costs)):
        cost = ants.costs[ant]
        ants.fitness[ant] = fitness_of(cost, reach)
        best, total, worst = min(best, cost), total + cost, max(worst, cost)
    summary[0], summary[1], summary[2] = best, min(max(total / len(ants.costs), best), worst), worst


def new_ants(genes: Genes) -> Ants:
    population, nodes = genes.shape
    orders = np.empty((population, nodes - 1), np.uint16)
    return Ants(genes, orders, np.empty(population), np.empty(population))


def new_workspace(nodes: int) -> Workspace:
    return Workspace(new_team(nodes), new_cuts(nodes))


def new_colony(network: Network, controls: Controls, seed: int) -> Colony:
    """Line 1: a random population. The colony is ready once `settle` has run."""
    nodes, population = len(network.truck), controls.population
    return Colony(
        network,
        controls,
        seed,
        new_ants(random_genes(population, nodes, seed)),
        new_brood(population, nodes),
        new_pheromone(network.truck, controls.matrices, population),
        new_weights(nodes),
    )


def settle(colony: Colony) -> Iterator[None]:
    """Line 5: lay the first pheromone, pausing often on a large instance."""
    truck = colony.network.truck
    for first in range(0, len(truck), ROWS_AT_A_TIME):
        rows = range(first, min(first + ROWS_AT_A_TIME, len(truck)))
        lay_pheromone(colony.pheromone, truck, colony.controls.beta, rows)
        yield


def weigh_in_steps(colony: Colony) -> Iterator[None]:
    """Do the next iteration's weighing ahead of `evolve`, pausing often."""
    while weigh(colony.pheromone, colony.weights, colony.controls.alpha, PATHS_AT_A_TIME):
        yield
