"""Notes and warnings are strings with a code, and the code decides what they do."""

import copy
import io
import json
import pickle

import pandas as pd
import pytest

import bhgof
from bhgof.data.objects.convert import as_table
from bhgof.data.remarks import COLUMN_VALUES, MAYBE_TOP, SELECTION, Remark, holding
from bhgof.data.units import Units
from tests.browser import ROOT

FILE = """Claims, capped at 3; zeros excluded
zone,storm,theft
n,0,1
n,3,0
s,1,1
n,1,2
"""
# As release 632e578 words them, and as its saved analyses hold them.
CHOSEN = "Only the rows with zone = n were used: 3 of 4."
CAPPED = (
    '"Capped" suggests a top class, but no label marks one, so the largest value was read as '
    "exact. If it is open, declare the top class."
)
NO_ZEROS = (
    '"Zeros excluded" suggests that some zeros could not be recorded. If so, declare the '
    "truncation."
)


def read():
    return bhgof.read_table(io.StringIO(FILE), where={"zone": "n"})


def codes(remarks):
    return [remark.code for remark in remarks]


def assert_knows_its_remarks(table):
    assert table.selection == CHOSEN
    assert codes(table.warnings) == ["maybe-top", "maybe-truncated"]
    assert codes(table.recorded(top=(3, None)).warnings) == ["maybe-truncated"]
    assert codes(table.swapped().recorded(truncated="origin").warnings) == ["maybe-top"]


def test_a_remark_is_a_string():
    note = read().notes[-1]
    assert (note, repr(note), json.dumps(note)) == (CHOSEN, repr(CHOSEN), f'"{CHOSEN}"')
    assert note in {CHOSEN}


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_codes_survive_pickling_and_copying(protocol):
    table = copy.deepcopy(pickle.loads(pickle.dumps(read(), protocol)))
    assert codes(table.notes) == ["layout", "selection"]
    assert_knows_its_remarks(table)


def test_the_code_decides_and_not_the_wording():
    notes = [Remark("North only.", SELECTION), Remark(CHOSEN, "layout")]
    warnings = [Remark("Capped?", MAYBE_TOP), Remark(CAPPED, "incomplete")]
    table = bhgof.CountTable([[3, 1], [2, 2]], notes=notes, warnings=warnings)
    assert table.selection == "North only."
    assert table.recorded(top=(1, None)).warnings == (CAPPED,)


@pytest.mark.parametrize("number", [1, 2])
def test_an_analysis_saved_by_an_earlier_release(number):
    saved = json.loads((ROOT / f"tests/fixtures/analysis-format-{number}.json").read_bytes())
    del saved["pvalue"]
    cells = [cell for cell in saved["table"]["cells"] if cell[0] or cell[1]]
    saved["table"] |= {"notes": [CHOSEN], "warnings": [CAPPED, NO_ZEROS], "cells": cells}
    saved["n"] = sum(cell[2] for cell in cells)
    assert_knows_its_remarks(bhgof.load_analysis(io.StringIO(json.dumps(saved)))[0])


def test_an_analysis_saved_now():
    text = bhgof.to_json(bhgof.gof_test(read(), "poisson", n_resamples=19, rng=1))
    assert_knows_its_remarks(bhgof.load_analysis(io.StringIO(text))[0])


def test_warnings_about_python_objects_have_codes():
    table = as_table(([0, 1, None, 1, 0], [1, 0, 0, 99, 1]))
    assert {"missing-rows", "missing-code"} <= {*codes(table.warnings)}


def test_a_warning_about_columns_follows_their_use():
    doubt, unused = Remark("a?", COLUMN_VALUES, ["a"]), Remark("a, b?", "exposure", ["a", "b"])
    assert holding([doubt, unused, "c"], []) == (unused, "c")
    assert holding([doubt, unused], ["a"]) == (doubt, unused)
    frame = pd.DataFrame({"x": [0, 1, 2, 1], "y": [1, 0, 0, 2], "a": [1, 2, 3, 4], "b": 2})
    units = Units(frame, "x", "y", warnings=[doubt, unused])
    assert units.adjusted(["a"], "b").warnings == (doubt,)
    assert units.adjusted(["a"], "b").adjusted(None, None).warnings == (unused,)
