"""Units on the command line, in a saved analysis, in the report and in the script."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import bhgof
from bhgof.cli import main
from bhgof.export import text
from tests.reference import DATA
from tests.regression import samples

ODD = "<img src=x onerror=alert(1)> 'a\""
OPTIONS = "--x", "a", "--y", "b", "-B", "19"


@pytest.fixture(scope="module")
def result():
    """With a level that has no events, a row that is left out, frequencies and an unused column."""
    frame = samples.rows(60, 5).assign(secret="private", times=np.resize([1, 2], 60))
    frame.loc[:5, ["zone", "a"]], frame.loc[9, "z"] = (ODD, 0), np.nan
    frame["zone"] = pd.Categorical(frame.zone, ["south", ODD, "north"])
    return bhgof.gof_test(samples.units_of(frame, count="times"), n_resamples=19, rng=3)


@pytest.fixture
def run(capsys, tmp_path):
    def call(frame, *arguments):
        frame.to_csv(tmp_path / "rows.csv", index=False)
        return main(
            ["test", str(tmp_path / "rows.csv"), *OPTIONS, *arguments]
        ), *capsys.readouterr()

    return call


def test_the_command_gives_pythons_numbers_and_repeats_its_own_file(run, capsys, tmp_path):
    frame = samples.rows(80, 0).round(3)
    code, out, _ = run(
        frame, "--covariate", "z", "--covariate", "zone", "--exposure", "km", "--json"
    )
    found = json.loads(out)
    right = bhgof.gof_test(samples.units_of(frame), n_resamples=19, rng=bhgof.DEFAULT_SEED)
    assert (code, found["format"], found["statistic"]) == (0, 3, right.statistic)
    assert (found["pvalue"], found["overall_pvalue"]) == (right.pvalue, right.overall_pvalue)
    assert found["coefficients"] == right.fit_result.coefficients.to_dict("records")
    (tmp_path / "saved.json").write_text(out)
    assert main(["test", str(tmp_path / "saved.json"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == found


def test_the_command_mentions_the_strongest_unused_column_and_no_noise(run):
    frame = samples.rows(300, 0)
    assert "add --exposure km\n" in run(frame[["km", "a", "b"]])[2]
    assert "add --covariate z\n" in run(frame.drop(columns="zone"), "--exposure", "km")[2]
    assert "allow for" not in run(samples.rows(300, 1).assign(a=frame.a, b=frame.b))[2]


def test_a_saved_analysis_holds_the_columns_in_use_and_restores_the_result(result):
    saved = bhgof.to_json(result)
    assert "secret" not in saved
    assert json.loads(saved)["coefficients"][2]["estimate"] is None
    units, settings = bhgof.load_analysis(io.StringIO(saved))
    again = settings.run(units)
    assert (units, again.warnings) == (result.fit_result.units, result.warnings)
    assert np.array_equal(again.values, result.values)


def test_the_stored_file_of_format_3_opens_whole():
    path = DATA / "analysis-format-3.json"
    stored, (units, settings) = json.loads(path.read_text()), bhgof.load_analysis(path)
    again = json.loads(bhgof.to_json(settings.run(units)))
    for key in ("units", "table", "n", "pvalue", "overall_pvalue", "combined_pvalue"):
        assert again[key] == stored[key], key
    for key in ("loglik", "statistic", "critical_value", "params"):
        assert again[key] == pytest.approx(stored[key], rel=1e-3), key


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda units: units["columns"]["z"].pop(), "equally many rows"),
        (lambda units: units["columns"]["z"].append("1"), "column z must be"),
        (lambda units: units["columns"]["zone"]["levels"].pop(), "column zone must be"),
        (lambda units: units["columns"].update(a=units["columns"]["b"]), "do not add up"),
        (lambda units: units.update(covariates=["age"]), "no column 'age'"),
        (lambda units: units.pop("columns"), "lacks the entry 'columns'"),
    ],
)
def test_damaged_rows_are_refused(result, change, cause):
    saved = json.loads(bhgof.to_json(result))
    change(saved["units"])
    with pytest.raises(bhgof.InputError, match=cause):
        bhgof.load_analysis(io.StringIO(json.dumps(saved)))


def test_the_script_gives_the_same_numbers(result):
    exec(text.snippet(result), scope := {})
    assert np.array_equal(scope["result"].values, result.values)


def test_the_report_has_the_coefficients_and_no_rows(result):
    page = bhgof.html_report(result).split("</head>")[1]
    assert "zone[&lt;img" in page
    assert "<img" not in page
    assert f"{np.exp(result.fit_result.coefficients.estimate[1]):.3g}" in page
    assert not any(str(value)[:9] in page for value in result.fit_result.units.rows.z)
