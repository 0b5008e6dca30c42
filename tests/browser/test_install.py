import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

import tspd
from scripts import harness
from tests.browser.visit import Visit, expect
from tests.conftest import ROOT
from tspd.samples import sample_instance
from tspd.wording import amount

# To compile.
QUICKEST = "truck-only"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel, unpacked under spaces and accents, where no cache can be written."""
    scratch = tmp_path_factory.mktemp("install")
    site = scratch / "Programmes d'été"
    with zipfile.ZipFile(next(WheelBuilder(str(ROOT)).build(directory=str(scratch)))) as wheel:
        wheel.extractall(site)
    # A file in the cache's place stops even root, whom permissions do not.
    for package in site.rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    environment = {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(scratch / "cache")}
    yield scratch, environment
    shutil.rmtree(scratch)


def test_a_read_only_install_serves_under_a_prefix_while_another_process_compiles(
    installed, browser
):
    folder, environment = installed
    sample = next(folder.rglob("single-center-8-*.txt"))
    tspd_command = (sys.executable, "-m", "tspd")
    command = (*tspd_command, "app", "--no-browser", "--port")
    prefixed = environment | {"STREAMLIT_SERVER_BASE_URL_PATH": "class/tspd"}
    cost = amount(tspd.solve(sample_instance("small"), QUICKEST).tour.cost)
    with harness.serve(command, folder=folder, environment=prefixed) as server:
        solve = [*tspd_command, "solve", sample, "--method", QUICKEST]
        printed = subprocess.check_output(
            solve, cwd=folder, env=os.environ | environment, text=True
        )
        context = browser.new_context()
        tab = Visit(context, f"{server.url}/class/tspd/inspect?sample=small&method={QUICKEST}")
        expect(tab.number("Tour time")).to_have_text(cost)
        tab.open_page("Solve")
        expect(tab.solved().number("Tour time")).to_have_text(cost)
        assert tab.errors == []
        assert "Traceback" not in server.log.read_text()
        context.close()
    assert cost in printed
