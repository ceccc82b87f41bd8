"""Imports run one way, between the parts of the package and within each of its folders."""

import ast
import inspect
import re
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

from bhgof import reading
from bhgof.diagnosis.comparison import RIVALS
from bhgof.fitting.families import MODELS
from tests.browser import ROOT

# Each part may import from its own line and from those above it.
LAYERS = [
    ["_version", "_aliases", "base"],
    ["data"],
    ["reading", "distributions"],
    ["fitting"],
    ["regression"],
    ["testing"],
    ["diagnosis"],
    ["prediction", "studies", "teaching"],
    ["figures"],
    ["export"],
    ["__init__", "cli", "__main__", "dashboard"],
]
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
ALLOWED = {"streamlit": {"dashboard", "cli"}, "plotly": {"figures", "export", "dashboard"}}

MOST_MODULES = 15
FOLDERS = sorted(
    path.parent.relative_to(ROOT).as_posix() for path in ROOT.glob("bhgof/**/__init__.py")
)


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", RANK)
def test_a_part_imports_only_what_lies_before_it(part):
    for path in [*ROOT.glob(f"bhgof/{part}.py"), *ROOT.glob(f"bhgof/{part}/**/*.py")]:
        for package, *inner in imports(path):
            assert part in ALLOWED.get(package, {part}), (path, package)
            assert package != "bhgof" or RANK[inner[0]] <= RANK[part], (path, inner)


def test_every_part_has_a_layer():
    assert {
        path.relative_to(ROOT).parts[1].removesuffix(".py") for path in ROOT.glob("bhgof/**/*.py")
    } == set(RANK)


def members(folder):
    """The modules and sub-folders of a folder by name, each with its source files."""
    modules = {path.stem: [path] for path in (ROOT / folder).glob("*.py")}
    inner = (path.parent for path in (ROOT / folder).glob("*/__init__.py"))
    return modules | {path.name: list(path.rglob("*.py")) for path in inner}


@pytest.mark.parametrize("folder", FOLDERS)
def test_no_circle_among_the_modules_and_sub_folders_of_a_folder(folder):
    """Imports within functions, and those for type checking alone, count too."""
    here, found = folder.split("/"), members(folder)
    needs = {}
    for member, paths in found.items():
        names = (name for path in paths for name in imports(path))
        inside = {name[len(here)] for name in names if name[: len(here)] == here != name}
        needs[member] = {name if name in found else "__init__" for name in inside} - {member}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        pytest.fail(f"In {folder}: {' is imported by '.join(error.args[1])}", pytrace=False)


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_holds_few_modules(folder):
    assert len([*(ROOT / folder).glob("[!_]*.py")]) <= MOST_MODULES


def test_other_folders_use_only_the_doors_of_the_reader():
    for path in {*sources(), *ROOT.glob("benchmarks/*.py")} - {*members("bhgof")["reading"]}:
        for name in imports(path):
            if name[:2] == ["bhgof", "reading"]:
                assert len(name) == 3 and name[2] in reading.__all__, (path, name)


def sources():
    return [ROOT / "app.py", *ROOT.glob("bhgof/**/*.py"), *ROOT.glob("pages/*.py")]


@pytest.mark.parametrize("name", [name for name in MODELS if name not in RIVALS])
def test_only_its_own_file_names_a_family(name):
    """The four models of the default comparison are named there as well."""
    family = MODELS[name]
    own = Path(inspect.getfile(type(family)))
    words = rf"['\"]{name}['\"]|\b{type(family).__name__}\b"
    naming = {path for path in sources() if re.search(words, path.read_text(encoding="utf-8"))}
    # The paper's study and some lessons are about particular models.
    assert naming - {own.parent.parent / "__init__.py", own.with_name("__init__.py")} <= {
        own,
        ROOT / "bhgof/studies/paper.py",
        ROOT / "bhgof/teaching/examples.py",
    }


def test_nothing_above_fitting_looks_inside_a_family():
    # The teaching pages are about the Hermite law itself, and a study's notation builds on it.
    hermite = {"lessons.py", "distribution.py", "alternatives.py", "paper.py", "__init__.py"}
    for path in sources():
        if {"distributions", "families"} & set(path.parts) or path.name in hermite:
            continue
        assert not re.search(r"sigma2|lambda[123]|\.mixing\b", path.read_text(encoding="utf-8")), (
            path
        )
        assert not [m for m in imports(path) if "families" in m and len(m) > 4], path


def test_pages_do_no_numerical_work():
    used = {name[0] for path in ROOT.glob("pages/*.py") for name in imports(path)}
    assert not used & {"numpy", "scipy", "pandas", "plotly"}


def test_importing_bhgof_loads_neither_streamlit_nor_plotly():
    code = "import sys, bhgof; print([m for m in ('streamlit', 'plotly') if m in sys.modules])"
    assert (
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"
    )
