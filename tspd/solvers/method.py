"""The one interface that every solver implements."""

from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, field

from tspd.arrays import Floats
from tspd.errors import InputError
from tspd.instance import Instance
from tspd.pool import Spread, in_turn
from tspd.result import Trails, Value
from tspd.rules import Network
from tspd.solvers.parameters import Parameter
from tspd.tour import Operation

Values = Mapping[str, Value]


@dataclass(frozen=True)
class Task:
    """What a solver is given.

    `spread(task, parts)` calls `task(part)` for each part, on a second core while one is idle and
    else one after another. `elapsed()` is the run's own seconds, for pacing to `time_limit`; the
    limit itself is enforced outside. `start` is a feasible tour to continue from.
    """

    network: Network
    parameters: Values
    seed: int = 0
    time_limit: float | None = None
    start: Sequence[Operation] | None = None
    record_trails: bool = False
    spread: Spread = in_turn
    elapsed: Callable[[], float] = lambda: 0.0


@dataclass(frozen=True)
class Step:
    """What a solver yields, at least every 0.1 s.

    `progress` runs from 0 to 1. `operations` is the new best tour, if there is one; it becomes a
    frame. `costs` has a row (best, mean, worst) for each iteration since the last step; a frame
    belongs to the last of them.
    """

    progress: float
    operations: Sequence[Operation] | None = None
    label: str = ""
    costs: Floats | None = None
    trails: Trails | None = None


Search = Generator[Step, None, None]


@dataclass(frozen=True)
class Method:
    """A solver and all that the app and the command line need to know about it.

    `estimate` gives rough seconds for a number of nodes, and `memory` the peak bytes. `objection`
    says why an instance or a combination of values cannot be solved, if so. Solving a small
    instance with the values in `rehearsal` must compile every kernel.
    """

    name: str
    label: str
    summary: str
    search: Callable[[Task], Search]
    estimate: Callable[[int, Values], float]
    parameters: tuple[Parameter, ...] = ()
    deterministic: bool = False
    takes_start: bool = False
    memory: Callable[[int, Values], int] = lambda nodes, values: 48 * nodes * nodes
    objection: Callable[[Instance, Values], str | None] = lambda instance, values: None
    rehearsal: Values = field(default_factory=dict)

    @property
    def defaults(self) -> dict[str, Value]:
        return {parameter.name: parameter.default for parameter in self.parameters}

    def parameter(self, name: str) -> Parameter:
        for parameter in self.parameters:
            if parameter.name == name:
                return parameter
        known = f"it has {', '.join(self.defaults)}" if self.parameters else "it has none"
        raise InputError(f"The method {self.name} has no parameter {name!r}; {known}.")

    def complete(self, given: Mapping[str, object]) -> dict[str, Value]:
        """The given values, checked, with the defaults for the rest."""
        checked = {name: self.parameter(name).check(value) for name, value in given.items()}
        return self.defaults | checked

    def check(self, instance: Instance, values: Values) -> None:
        if objection := self.objection(instance, values):
            raise InputError(objection)
