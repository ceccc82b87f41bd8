"""The package works once installed, away from the checkout."""

import json
import shutil
import subprocess
import sys

import pytest
from packaging.requirements import Requirement

from tests.browser import ROOT, small_server

PIP = [sys.executable, "-m", "pip", "-q"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "-w", folder, ROOT], check=True)
        source = next(folder.glob("*.whl"))
    elif (ROOT / ".git").exists() and shutil.which("git"):
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("This is not a git checkout.")
    subprocess.run([*PIP, "install", *OFFLINE, "--target", folder / "site", source], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder / "site"))
        yield folder


@pytest.mark.parametrize(
    ("name", "refused", "allowed"),
    [
        ("pandas", "2.2.1", "2.2.2"),  # The first that works with NumPy 2.
        ("narwhals", "1.35.0", "1.36.0"),  # The first that gives the levels of a Polars Enum.
        ("python-calamine", "0.5.4", "0.6.2"),  # Before, a damaged workbook ends the process.
        ("streamlit", "2.0", "1.99"),
        ("plotly", "8.0", "7.99"),
    ],
)
def test_the_requirements_keep_out_versions_that_may_not_work(name, refused, allowed):
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    versions = next(Requirement(line).specifier for line in lines if line.startswith(name))
    assert refused not in versions and allowed in versions


def test_commands(installed, result):
    def run(*command):
        return subprocess.run(
            command, cwd=installed, capture_output=True, text=True, check=True
        ).stdout

    where = run(sys.executable, "-c", "from bhgof.cli.serve import app_script; print(app_script())")
    assert where.startswith(str(installed))
    script, data = (
        installed / "site/bin/bhgof",
        installed / "site/bhgof/teaching/tables/example-accidents.csv",
    )
    assert run(script, "table", data) == data.read_text()
    assert json.loads(run(script, "test", data, "--json"))["pvalue"] == result.pvalue


def test_dashboard(installed, visit, port, result):
    command = installed / "site/bin/bhgof", "--no-browser", "--port"
    with small_server(command, cwd=installed, port=port) as (url, _):
        # Without the packaged settings, `visit` would catch usage statistics on their way out.
        page = visit(url)
        assert f"p = {result.pvalue:.3f}" in page.inner_text("body")
        assert page.get_by_text("Deploy").count() == 0
        page.close()
