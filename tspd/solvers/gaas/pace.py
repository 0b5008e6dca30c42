"""How the work is cut up, and whether a second core helps, both judged by the clock."""

import time

STEP_SECONDS = 0.04
STEPS_BETWEEN_TRIALS = 10


class Pace:
    """How many units of work fit in one step, judged by the last step."""

    def __init__(self) -> None:
        self.units = 1
        self._began = 0.0

    def begin(self, left: int) -> int:
        self._began = time.perf_counter()
        return min(self.units, left)

    def end(self, units: int) -> float:
        """The seconds that a unit took."""
        seconds = max(time.perf_counter() - self._began, 1e-6) / units
        self.units = max(1, min(4 * self.units, int(STEP_SECONDS / seconds)))
        return seconds


class Company:
    """A helper on a core that another program is using costs more time than it saves.

    So a step is made the way that was quicker last, and now and then the other way.
    """

    def __init__(self, possible: bool) -> None:
        self.wanted = self._possible = possible
        self._seconds = {False: 0.0, True: 0.0}
        self._steps = 0

    def learn(self, seconds_per_unit: float) -> None:
        self._seconds[self.wanted] = seconds_per_unit
        self._steps += 1
        pays = self._seconds[True] <= self._seconds[False]
        trial = self._steps % STEPS_BETWEEN_TRIALS == 0
        self.wanted = self._possible and pays != trial
