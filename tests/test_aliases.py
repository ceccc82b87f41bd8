"""Programs that import from the module paths of earlier releases keep working."""

import pickle
import subprocess
import sys
from importlib import import_module

import pytest

import bhgof
from bhgof._aliases import MOVED
from tests.browser import ROOT

RELEASED = {
    "bhgof.arrays": ["Floats", "Ints"],
    "bhgof.checks": ["whole_number", "Seed", "stream"],
    "bhgof.errors": ["InputError", "Stopped"],
    "bhgof.examples": ["EXAMPLES", "example"],
    "bhgof.lazy": ["lazy"],
    "bhgof.lineup": ["line_up"],
    "bhgof.prose": ["p_text"],
    "bhgof.recording": ["Recording"],
    "bhgof.settings": ["Settings"],
    "bhgof.system": ["cores", "load", "write_whole"],
    "bhgof.table": ["CHOSEN_ROWS", "MAX_N", "MAX_VALUE", "CountTable", "TableLike", "as_table"],
    "bhgof.table.counts": ["CountTable"],
    "bhgof.teaching": ["PRESETS", "Contrast", "without_refit"],
}


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_the_same_objects(old):
    homes = [import_module(f"bhgof.{home}") for home in MOVED[old]]
    starred = {}
    exec(f"from {old} import *", starred)
    for name in RELEASED[old]:
        value = getattr(import_module(old), name)
        assert value is starred[name]
        assert any(value is getattr(home, name, None) for home in homes)
    assert not hasattr(import_module(old), "no_such_name")


def test_a_table_pickled_under_its_old_path_loads(accidents):
    stored = pickle.dumps(accidents, protocol=0)
    old = stored.replace(b"bhgof.data.table", b"bhgof.table.counts")
    assert old != stored
    assert isinstance(table := pickle.loads(old), bhgof.CountTable)
    assert table.cells().tolist() == accidents.cells().tolist()


def test_old_paths_load_nothing_until_a_name_is_used():
    code = (
        f"import sys, bhgof; bhgof.errors.InputError; import {', '.join(MOVED)};"
        "assert 'numpy' not in sys.modules;"
        "from bhgof.teaching import examples;"
        "assert 'bhgof.teaching.lessons' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
