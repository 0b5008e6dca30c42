"""The truck without its drone: the tour that savings are measured against."""

from functools import partial
from itertools import pairwise

from tspd.arrays import Floats, Ints
from tspd.solvers.method import Method, Search, Task
from tspd.solvers.neighbours import nearest_neighbours
from tspd.solvers.reel import Reel
from tspd.solvers.truck_only.route import shorter_routes
from tspd.tour import Operation


def drives(order: Ints) -> list[Operation]:
    return [Operation(start, end) for start, end in pairwise(order.tolist())]


def driving_time(truck: Floats, order: Ints) -> float:
    return float(truck[order[:-1], order[1:]].sum())


def search(task: Task) -> Search:
    truck, reel = task.network.truck, Reel()
    label = "Nearest customer first"
    for progress, order in shorter_routes(truck, nearest_neighbours(truck)):
        cost = driving_time(truck, order)
        yield reel.step(progress, cost, partial(drives, order), label, urgent=progress == 0)
        label = "Shorter truck tour"


METHOD = Method(
    name="truck-only",
    label="Truck only",
    summary="A short tour for the truck alone, which shows how much time the drone saves.",
    search=search,
    estimate=lambda nodes, values: 2e-4 * nodes + 2e-7 * nodes**2,
    deterministic=True,
)
