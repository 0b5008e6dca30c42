"""The Traveling Salesman Problem with Drone. These names are the public interface."""

from tspd.check import check_tour
from tspd.errors import InputError
from tspd.formats.reading import read_instance
from tspd.generate import generate_instance
from tspd.instance import Instance
from tspd.plots.still import plot_tour
from tspd.result import Result
from tspd.solvers.run import solve
from tspd.tour import Operation, Tour

__all__ = [
    "InputError",
    "Instance",
    "Operation",
    "Result",
    "Tour",
    "check_tour",
    "generate_instance",
    "plot_tour",
    "read_instance",
    "solve",
]
