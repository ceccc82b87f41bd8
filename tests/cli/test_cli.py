import json
import os
import subprocess
import sys

import pytest

import bhgof
from bhgof.cli import main
from tests.browser import ROOT

FILE = str(ROOT / "bhgof/teaching/tables/example-accidents.csv")


@pytest.fixture
def run(capsys):
    def call(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return call


def test_json_has_pythons_numbers_at_the_default_seed(run, result):
    code, out, _ = run("test", FILE, "--json")
    found = json.loads(out)
    assert (code, found["format"], found["n"], found["seed"]) == (0, 1, 708, bhgof.DEFAULT_SEED)
    assert (found["pvalue"], found["statistic"]) == (result.pvalue, result.statistic)
    assert found["combined_pvalue"] == result.combined_pvalue
    assert found["params"] == result.fit_result.params


def test_options_reach_the_test_and_a_saved_file_repeats_it(run, accidents, tmp_path):
    options = ["--model", "poisson", "--a1", "-0.5", "--a2", 0, "-B", 199, "--seed", 0]
    saved = tmp_path / "saved.json"
    saved.write_text(run("test", FILE, *options, "--json", "--diagnose", "--compare")[1])
    first = json.loads(saved.read_text())
    expected = bhgof.gof_test(accidents, "poisson", a1=-0.5, a2=0, n_resamples=199, rng=0)
    assert (first["statistic"], first["pvalue"]) == (expected.statistic, expected.pvalue)
    assert "the two are equal" in first["diagnostics"]["findings"][0]
    assert first["comparison"]["models"]["poisson"]["pvalue"] == expected.pvalue

    assert json.loads(run("test", saved, "--json")[1])["pvalue"] == expected.pvalue
    changed = json.loads(run("test", saved, "--a1", 5, "--json")[1])
    assert changed["statistic"] == expected.reweight(a1=5).statistic


def test_text_and_files(run, tmp_path):
    files = {name: tmp_path / name for name in ("report", "expected", "replicates", "snippet")}
    options = [part for name, path in files.items() for part in (f"--{name}", path)]
    code, out, _ = run("test", FILE, "-B", 99, "--diagnose", "--compare", *options)
    assert code == 0
    assert out.startswith("The bivariate Hermite model is not rejected at the 5% level")
    assert "Pearson's χ²" in out
    assert "Other models" in files["report"].read_text(encoding="utf-8")
    assert len(files["replicates"].read_text().splitlines()) == 100
    assert files["expected"].read_text(encoding="utf-8").startswith("x,y,observed,expected")
    assert "rng=1" in files["snippet"].read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["test", "nowhere.csv"], "nowhere.csv"),
        (["test", FILE, "--a1", "-1"], "greater than -1"),
        (["test", FILE, "--level", "5"], "between 0 and 1"),
        (["test", FILE, "--model", "gauss"], "Choose from"),
        (["test", FILE, "-B", 9, "--expected", "no/such/folder.csv"], "Cannot write"),
        (["study", "--draw", "BP(1,1,0)"], "--n 50"),
        (["study", "--draw", "BP(900,1,0)", "--n", 5], "limited to 500"),
        (["study", "--paper", "--jobs", 0], "at least 1"),
        (["--port", 0], "from 1 to 65,535"),
    ],
)
def test_refusals_exit_with_2(run, arguments, cause):
    code, _, err = run(*arguments)
    assert code == 2
    assert cause in err


def test_an_output_never_overwrites_the_data(run, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("x,y\n1,2\n0,1\n")
    assert run("test", data, "--expected", data)[0] == 2
    assert data.read_text() == "x,y\n1,2\n0,1\n"


def test_standard_input_a_legacy_code_page_and_warnings_on_standard_error():
    done = subprocess.run(
        [sys.executable, "-m", "bhgof", "test", "-"],
        input=b"x,y\n1,0\n2,0\n0,0\n",
        capture_output=True,
        cwd=ROOT,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert done.returncode == 0
    assert b"p-value" in done.stdout
    assert b"Warning: Y is zero" in done.stderr


def test_help_loads_no_library_and_lists_the_commands_in_their_own_words(capsys):
    code = "import sys, atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    run = subprocess.run(
        [sys.executable, "-c", code + "from bhgof.cli import main; main(['--help'])"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    assert not {"numpy", "scipy", "pandas", "streamlit"} & set(run.stderr.split())
    with pytest.raises(SystemExit):
        main(["--help", "test", "table", "study"])
    assert capsys.readouterr().out.split() == run.stdout.split()


def test_study_json(run):
    options = ["--n", 30, "--runs", 25, "-B", 39, "--jobs", 1, "--json"]
    code, out, err = run("study", "--draw", "BH(1,0.8,0.5,0.5,0)", *options)
    found = json.loads(out)
    expected = bhgof.run_study("BH(1,0.8,0.5,0.5,0)", 30, runs=25, n_resamples=39, rng=1).rates()
    assert code == 0
    assert [row["rate"] for row in found["rows"]] == pytest.approx(expected.rate[:14].tolist())
    assert {"draw", "n", "a1", "a2", "alpha", "rate", "se"} <= found["rows"][0].keys()
    assert "25 of 25 runs, 0:00 left" in err
