import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof.cli import main
from bhgof.studies import engine, executors, paper
from bhgof.studies.alternatives import law_from
from bhgof.studies.ceiling import power_ceiling
from bhgof.studies.design import Design
from bhgof.studies.record import command
from tests.browser import ROOT, until
from tests.reference import DATA

NULL = "BH(1,0.4,0.8,0.6,0.2)"
SMALL = {"draw": [NULL, "BB(2;0.6,0.3,0.1)"], "n": 30, "runs": 45, "n_resamples": 19, "rng": 3}
LARGE = {"draw": NULL, "n": 100, "runs": 400, "n_resamples": 99, "rng": 1}


@pytest.fixture(scope="module")
def small():
    return bhgof.run_study(**SMALL)


@pytest.fixture(scope="module")
def large():
    return bhgof.run_study(**LARGE)


def test_pvalues_are_uniform_under_the_null(large):
    # Without refitting, V* is several times too large and nearly every p-value is above 0.5.
    for pvalues in large.finished(0).T:
        assert abs(pvalues.mean() - 0.505) < 0.05
        assert 0.05 <= np.mean(pvalues <= 0.1) <= 0.15


def test_rates_and_their_errors(small):
    row = small.rates().query("draw != @NULL and test == 'V(1,5)' and alpha == 0.1").iloc[0]
    rejected = small.pvalues[1, :, small.tests.index("V(1,5)")] <= 0.1
    assert (row.a1, row.a2) == (1, 5)
    assert (row.rate, row.se) == pytest.approx((rejected.mean(), stats.sem(rejected, ddof=0)))


def test_a_run_does_not_depend_on_other_settings_or_on_spelling(small):
    alone = bhgof.run_study(**SMALL | {"draw": "bb(2; .60, 3/10, 0.1)", "runs": 20})
    assert np.array_equal(alone.pvalues[0], small.pvalues[1, :20])


def test_samples_of_only_zeros_are_counted():
    study = bhgof.run_study("BP(0.01,0.01,0)", 3, runs=20, n_resamples=19, rng=1)
    assert np.median(study.finished(0)) == 1


def test_processes_give_the_same_result(small):
    with executors.local(2) as pool:
        assert np.array_equal(bhgof.run_study(**SMALL, executor=pool).pvalues, small.pvalues)


def test_a_dask_cluster_gives_the_same_result(small, capsys):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        arguments = command(small.design).replace('"', "").split()[1:]
        assert main([*arguments, "--json", "--scheduler", cluster.scheduler_address]) == 0
        assert cluster.scheduler.n_tasks == len(small.design.chunks())
    rates = [row["rate"] for row in json.loads(capsys.readouterr().out)["rows"]]
    assert rates == pytest.approx(small.rates().dropna().rate.tolist())


def test_a_killed_study_resumes_to_the_same_result(large, tmp_path):
    arguments = command(large.design).replace('"', "").split()
    process = subprocess.Popen(
        [sys.executable, "-m", *arguments, "--jobs", "2", "--out", tmp_path],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    until(lambda: len(list(tmp_path.glob("*.npy"))) >= 3 or process.poll() is not None)
    process.kill()
    # The pipe closes only once the workers have gone too.
    process.communicate(timeout=60)
    saved = len(list(tmp_path.glob("*.npy")))
    assert 3 <= saved < 20

    steps = []
    resumed = bhgof.run_study(**LARGE, out=tmp_path, progress=lambda done, _: steps.append(done))
    assert steps[0] == 20 * saved
    assert np.array_equal(resumed.pvalues, large.pvalues)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(DATA / "study-format-1", tmp_path / "study")


def test_a_stored_format_1_folder_opens_whole(folder, small, monkeypatch):
    monkeypatch.delattr(engine, "simulate")
    stored = bhgof.run_study(**SMALL, out=folder)
    assert stored.tests == small.tests[:9]
    assert np.array_equal(stored.pvalues, small.pvalues[..., :9])
    assert "begun without the overall test" in repr(stored)


def test_a_stored_format_2_folder_opens_whole(tmp_path, monkeypatch):
    design = {"draw": NULL, "n": 40, "runs": 20, "n_resamples": 19, "rng": 3, "top": (3, None)}
    fresh = bhgof.run_study(**design, truncated="origin")
    folder = shutil.copytree(DATA / "study-format-2", tmp_path / "study")
    monkeypatch.delattr(engine, "simulate")
    stored = bhgof.run_study(**design, truncated="origin", out=folder)
    assert np.array_equal(stored.pvalues, fresh.pvalues)
    with pytest.raises(bhgof.InputError, match=r"other settings \(truncated\)"):
        bhgof.run_study(**design, out=folder)


def test_a_damaged_chunk_is_computed_again(folder, small):
    chunk = next(folder.glob("*.npy"))
    whole = np.load(chunk)
    chunk.write_bytes(chunk.read_bytes()[:200])
    assert np.array_equal(bhgof.run_study(**SMALL, out=folder).pvalues, small.pvalues[..., :9])
    assert np.array_equal(np.load(chunk), whole)


def test_other_folders_are_refused(folder):
    for change, cause in ({"rng": 4}, "seed"), ({"n": 31}, "laws or n"), ({"runs": 46}, "runs"):
        with pytest.raises(bhgof.InputError, match=rf"other settings \({cause}\)"):
            bhgof.run_study(**SMALL | change, out=folder)
    manifest = folder / "study.json"
    for content, cause in ('{"format": 3}', "newer bhgof"), ("{", "Cannot read study.json"):
        manifest.write_text(content)
        with pytest.raises(bhgof.InputError, match=cause):
            bhgof.run_study(**SMALL, out=folder)
    manifest.unlink()
    with pytest.raises(bhgof.InputError, match="holds other files"):
        bhgof.run_study(**SMALL, out=folder)


def test_the_ceiling_is_the_level_inside_the_model():
    assert power_ceiling(law_from("BP(1,1,0.25)"), 50, "hermite") == pytest.approx(0.05, abs=1e-3)


def test_the_ceiling_matches_a_simulated_likelihood_ratio_test():
    rng, truth = np.random.default_rng(1), law_from("BNB(1;0.92,0.97,0.01)")
    null = bhgof.fit(bhgof.CountTable.from_pairs(*truth.rvs(10**6, rng).T)).distribution
    ratio = truth.logpmf(*np.indices((60, 60))) - null.logpmf(*np.indices((60, 60)))
    under_null, under_truth = (
        ratio[*law.rvs(50 * 20_000, rng).T].reshape(-1, 50).sum(axis=1) for law in (null, truth)
    )
    power = np.mean(under_truth > np.quantile(under_null, 0.95))
    assert power_ceiling(truth, 50, "hermite") == pytest.approx(power, abs=0.015)


@pytest.mark.parametrize("model", paper.RERUN_MODELS)
def test_the_shipped_reruns_cover_the_paper_and_respect_the_ceiling(model):
    record, rates = paper.rerun(model)
    assert len(paper.paper_settings()) == 63
    assert record["command"] == command(Design(paper.paper_settings(), model=model))
    assert rates.paper.notna().sum() == len(paper.published())
    bounded = rates.dropna(subset="ceiling")
    assert (bounded.rate <= bounded.ceiling + 3 * bounded.se + 0.001).all()


def test_a_shipped_rate_is_what_its_command_gives():
    draw, rates = "BB(1;0.61,0.03,0.02)", paper.rerun("hermite")[1]
    again = bhgof.run_study(draw, 50, rng=1).rates()
    shipped = rates[rates.draw == draw].set_index(["test", "alpha"]).rate
    assert again.set_index(["test", "alpha"]).rate.to_dict() == pytest.approx(
        shipped.to_dict(), abs=0.002
    )
