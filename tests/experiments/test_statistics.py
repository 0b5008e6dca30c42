from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tspd import InputError, generate_instance
from tspd.experiments.effects import signal_to_noise
from tspd.experiments.jobs import Job, Outcome, repeat
from tspd.experiments.runner import Experiment
from tspd.experiments.sweep import Sweep, spaced_values
from tspd.experiments.taguchi import L27, Taguchi
from tspd.experiments.verdict import Sample, judge
from tspd.solvers.setting import Setting

INSTANCE = generate_instance(12)


@pytest.mark.parametrize(
    ("first", "other", "words"),
    [
        # Both variances are 1: 4 degrees of freedom, and 2.776 √(2/3) = 2.27.
        (([99, 100, 101],), ([94, 95, 96],), "5.0% shorter than A (95% interval 2.7 to 7.3%)"),
        # 4.303 / √3 = 2.48.
        (([100], True), ([104, 105, 106],), "5.0% longer than A (95% interval 2.5 to 7.5%)"),
        (([99, 100, 101],), ([95], True), "5.0% shorter than A (95% interval 2.5 to 7.5%)"),
        (([99, 100, 101],), ([98, 100, 103],), "no clear difference"),
        (([100], True), ([90], True), "10.0% shorter than A; neither depends on chance"),
        (([0, 0],), ([0, 0],), "the same tour time in every run"),
        (([100],), ([90, 91],), "A needs at least two runs"),
    ],
)
def test_verdicts_worked_by_hand(first, other, words):
    assert words in judge(Sample("A", *first), Sample("B", *other)).sentence


@given(*[st.lists(st.integers(1, 50), min_size=2, max_size=6)] * 2)
def test_a_verdict_does_not_depend_on_the_order(first, other):
    a, b = Sample("A", first), Sample("B", other)
    assert judge(a, b).different == judge(b, a).different


def test_equal_settings_are_called_different_one_time_in_twenty():
    job = Job(INSTANCE, Setting.of("gaas", iterations=2, population=20))
    costs = [outcome.cost for outcome in Experiment(repeat([job], range(600)))]
    random = np.random.default_rng(0)
    draws = (random.choice(sorted(costs), (2, 10), replace=False) for _ in range(1000))
    alarms = sum(judge(Sample("A", list(a)), Sample("B", list(b))).different for a, b in draws)
    assert 25 <= alarms <= 65


def test_the_array_is_orthogonal():
    assert len(np.unique(L27, axis=0)) == 27
    for first, second in combinations(L27.T, 2):
        assert list(Counter(zip(first, second, strict=True)).values()) == [3] * 9


@pytest.mark.parametrize("runs", [54, 18])
def test_known_effects_are_recovered_also_midway(runs):
    def cost(values):
        decibels = 40 + 2 * values["alpha"] - values["beta"] + 5 * values["mutation_rate"]
        return 10 ** (decibels / 20)

    taguchi = Taguchi(INSTANCE, repeats=2)
    outcomes = [Outcome(job, cost(job.setting.values), 0) for job in taguchi.jobs()[:runs]]
    factors = taguchi.factors(outcomes)
    assert [factor.effect.delta for factor in factors] == pytest.approx([0, 1, 0, 4, 2])
    assert [factor.rank for factor in factors] == [4, 3, 4, 1, 2]
    assert [factor.effect.clear for factor in factors] == [False, True, False, True, True]
    assert [factor.best for factor in factors] == [0.8, 0.1, 0.9, 1, 5]
    assert min(job.seed for job in taguchi.confirmation(outcomes).jobs()) == 2


def test_taguchi_without_runs_and_with_bad_levels():
    assert signal_to_noise([10, 10]) == pytest.approx(-20)
    assert [factor.best for factor in Taguchi(INSTANCE).factors([])] == [None] * 5
    with pytest.raises(InputError, match="three different"):
        Taguchi(INSTANCE, {"beta": [1, 1, 2]})


def test_a_sweep_fills_its_grid():
    base = Setting.of("gaas")
    betas = spaced_values(base.method.parameter("beta"), 3, 1, 5)
    sweep = Sweep(INSTANCE, base, {"alpha": [1, 2], "beta": betas}, seeds=1)
    outcomes = [Outcome(job, job.setting.values["beta"], 0) for job in sweep.jobs()[:4]]
    np.testing.assert_equal(sweep.grid(outcomes), [[1, 3, 5], [1, np.nan, np.nan]])
