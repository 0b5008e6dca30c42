import re

from tests.conftest import ROOT
from tspd import check_tour
from tspd.formats.reading import parse_instance
from tspd.formats.schedule_csv import write_schedule
from tspd.formats.solution import parse_solution


def test_the_examples_in_the_manual_are_true():
    manual = (ROOT / "docs/formats.md").read_text(encoding="utf-8")
    *examples, as_text, as_json, schedule = re.findall(r"```\w+\n(.*?)```", manual, re.DOTALL)
    instances = [parse_instance(example).instance for example in examples]
    assert [instance.customers for instance in instances] == [2, 2, 2, 1, 1]
    for example in (as_text, as_json):
        solution = parse_solution(example, instances[1])
        assert (check_tour(solution.tour), solution.tour.cost) == ([], solution.stated_cost)
        assert write_schedule(solution.tour).splitlines() == schedule.splitlines()
