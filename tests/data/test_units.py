"""Units: their terms, the rows that they leave out, and what they refuse."""

import pickle

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable, InputError
from bhgof.data.units import Units


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    columns = {
        "a": rng.poisson(2, 40) + 1,
        "b": rng.poisson(1, 40),
        "age": rng.uniform(20, 60, 40),
        "km": rng.uniform(1, 3, 40),
        "zone": np.resize(["None", "NA", "ALL", "Total"], 40),
        "id": [f"u{i}" for i in range(40)],
    }
    return pd.DataFrame(columns)


def test_the_table_is_that_of_the_pairs(frame):
    units = Units(frame, "a", "b", covariates=["zone", "log( Age )", "age ^2:zone"], exposure="km")
    assert units.table == CountTable.from_pairs(frame.a, frame.b)
    assert (units.n, units.warnings, units.unused) == (40, (), ["id"])
    assert units.covariates == ("zone", "log(age)", "age^2:zone")
    assert units.conditions == "zone, log(age), age^2:zone and the exposure km"


def test_an_exact_name_wins_over_a_formula(frame):
    frame = frame.assign(**{"log(age)": -1.0, "t:km": 2.0})
    units = Units(frame, "a", "b", covariates=["log(age)", "t:km:age"])
    assert units.explaining == ["log(age)", "t:km", "age"]


def test_rows_that_lack_a_value_in_use_are_left_out_and_counted(frame):
    frame.loc[[3, 5], "age"], frame.loc[5, "zone"], frame.loc[9, "km"] = np.nan, "", np.nan
    units = Units(frame, "a", "b", covariates=["age", "zone"])
    assert units.n == units.table.n == len(units.rows) == 38
    assert units.warnings == (
        "2 rows (the first is row 3) were left out for a missing value: age in 2 and zone in 1.",
    )
    assert (units.adjusted(covariates=()).n, units.adjusted(exposure="km").n) == (40, 37)


def test_a_unit_without_exposure_or_events_is_left_out(frame):
    frame.loc[7, ["a", "b", "km"]] = 0
    units = Units(frame, "a", "b", exposure="km")
    assert units.n == 39
    assert "row 7" in units.warnings[0]


@pytest.mark.parametrize(
    ("cell", "choices", "message"),
    [
        (("km", 0), {"exposure": "km"}, "without exposure, but km is 0 in line 7"),
        (("km", -1), {"exposure": "km"}, "km is -1 in line 7"),
        (("km", 0), {"covariates": ["log(km)"]}, r"log\(km\) needs .* km is 0 in line 7"),
        (("age", np.inf), {"covariates": ["age"]}, "age is inf in line 7"),
        (("a", -2), {}, "a is -2 in line 7"),
        (("a", 0), {"truncated": "x"}, "line 7"),
        (None, {"covariates": ["id"]}, "id has 40 different values in 40 units, as an id has"),
        (None, {"covariates": ["factor(age)"]}, "age has 40 different values"),
        (None, {"covariates": ["log(zone)"]}, "zone is 'None' in line 0"),
        (None, {"exposure": "zone"}, "An exposure needs numbers"),
        (None, {"covariates": ["agee"]}, 'Did you mean "age"'),
        (None, {"covariates": ["exp(age)"]}, r"is name, log\(name\)"),
        (None, {"covariates": ["age:b"]}, "b is a count"),
        (None, {"count": "km"}, "km must hold whole numbers"),
    ],
)
def test_refusals_name_the_column_and_the_row(frame, cell, choices, message):
    if cell:
        frame.loc[7, cell[0]] = cell[1]
    with pytest.raises(InputError, match=message):
        Units(frame.rename_axis("line"), "a", "b", **choices)


def test_limits(frame):
    many = frame.assign(times=30_000, u=np.arange(40) % 20, v=np.arange(40) // 2)
    assert Units(many, "a", "b", count="times").n == 1_200_000
    with pytest.raises(InputError, match="limit is 1,000,000"):
        Units(many, "a", "b", count="times", exposure="km")
    with pytest.raises(InputError, match=r"361 of them for factor\(u\):factor\(v\)"):
        Units(many, "a", "b", covariates=["factor(u):factor(v)"])


def test_other_choices_on_the_same_rows(frame):
    units = Units(frame, "a", "b", covariates="age", top=(3, None), truncated="x")
    assert units.swapped().table == units.table.swapped()
    assert units.swapped().swapped() == pickle.loads(pickle.dumps(units)) == units
    assert units.adjusted(top=None).pairs.max() == frame.a.max() > 3
    assert units.recorded((None, 2)).table == units.table.recorded((None, 2))
    other = Units(frame.assign(km=1), "a", "b", covariates="age", top=(3, None), truncated="x")
    assert other == units != units.adjusted("zone")
    assert len({units.digest, other.digest, units.adjusted("zone").digest}) == 3


def test_a_later_change_to_the_frame_does_not_reach_the_units(frame):
    units = Units(frame, "a", "b", covariates="age")
    frame.loc[0, "age"] = -1
    assert units.rows.age.min() > 0
