"""The manual's examples run, and its links and lists hold."""

import re
import shlex
import shutil

import pytest

import bhgof
from bhgof.cli import main
from tests.browser import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    """Those that end by themselves, and soon: no server, no cluster, not the paper's study."""
    lines = "".join(blocks(page, "sh")).splitlines()
    return [
        line for line in lines if re.match(r"bhgof (test|table|study)(?!.*--(paper|sched))", line)
    ]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copy(ROOT / "bhgof/teaching/tables/example-accidents.csv", tmp_path / "accidents.csv")
    shutil.copy(ROOT / "bhgof/teaching/tables/rows-epilepsy-trial.csv", tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("line", [line for page in PAGES for line in commands(page)])
def test_commands_run(line):
    assert main(shlex.split(line)[1:]) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\(([\w./-]+)#?([\w-]*)\)", page.read_text(encoding="utf-8")
    ):
        content = (page.parent / target).read_bytes().lower()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n".encode() in content


def test_every_public_name_loads():
    assert all(getattr(bhgof, name) is not None and name in dir(bhgof) for name in bhgof.__all__)


def test_the_reference_names_everything_public():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in bhgof.__all__ if name not in manual] == ["__version__"]


def test_the_readmes_commands_have_a_form_for_windows_powershell():
    """The PowerShell that comes with Windows has no &&."""
    lines = "".join(blocks(PAGES[0], "sh")).splitlines()
    expected = "\n".join(line for line in lines if ".venv" in line) + "\n"
    for unix, windows in (" &&", ";"), ("python3", "py"), (".venv/bin/", ".\\.venv\\Scripts\\"):
        expected = expected.replace(unix, windows)
    assert blocks(PAGES[0], "powershell") == [expected]


def test_ci_runs_the_readmes_test_command():
    line = next(block for block in blocks(PAGES[0], "sh") if "pytest" in block)
    assert line in (ROOT / ".ci/run").read_text()
