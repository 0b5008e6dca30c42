import io
import zipfile

import pytest

from tspd import InputError
from tspd.experiments import published
from tspd.experiments.collection import open_collection
from tspd.experiments.recorded import Record, load_record, save_record
from tspd.experiments.runner import Experiment
from tspd.experiments.scores import overall
from tspd.experiments.tables import TABLES, TablePlan


def test_table_3_has_the_optima_of_the_published_tours(data):
    plan = TablePlan(TABLES["3"], open_collection(data / "benchmark"))
    optima = {instance.name: cost for instance, cost in plan.optima.items()}
    printed = {name: row.optimum for name, row in published.TABLE_3.items()}
    assert optima == pytest.approx(printed, abs=0.011)
    assert sum(row.best == row.optimum for row in published.TABLE_3.values()) == 36


def test_a_zip_is_searched_at_any_depth(data):
    folder, packed = data / "benchmark/singlecenter", io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("singlecenter-1-n5.txt", "solutions/singlecenter-1-n5-DP.txt"):
            archive.write(folder / name, f"a/b/{name}")
        archive.writestr("a/singlecenter-2-n5.txt", "nonsense")
    plan = TablePlan(TABLES["3"], open_collection(packed.getvalue()))
    assert list(plan.optima.values()) == pytest.approx([154.26], abs=0.01)
    assert len(plan.missing) == 49
    with pytest.raises(InputError, match="not a zip"):
        open_collection(packed.getvalue()[:-30])


def test_generated_instances_are_scored_and_recorded(tmp_path):
    plan = TablePlan(TABLES["3"], runs=1, sizes=[5], contenders=["literal", "exact"])
    scores = plan.scores(Experiment(plan.jobs()))
    assert overall(scores)["exact"].optimal == 10
    assert overall(scores)["literal"].gap > 0
    record = Record("command", "hardware", {"3": scores})
    save_record(record, tmp_path / "record.json")
    assert load_record(tmp_path / "record.json") == record
