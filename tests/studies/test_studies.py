import json
import shutil
import subprocess
import sys
from concurrent.futures import Executor, Future
from unittest import mock

import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof.cli import main
from bhgof.studies import engine, executors, paper
from bhgof.studies.alternatives import law_from
from bhgof.studies.ceiling import power_ceiling
from bhgof.studies.design import Design
from bhgof.studies.folder import Folder
from bhgof.studies.record import command
from tests.browser import ROOT, until
from tests.reference import DATA

NULL = "BH(1,0.4,0.8,0.6,0.2)"
FIRST = "setting000-run0000000.npy"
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


@pytest.fixture
def signed(tmp_path):
    """A folder with checksums, as the first release that wrote them left it."""
    return shutil.copytree(DATA / "study-format-2-checksums", tmp_path / "signed")


@pytest.mark.filterwarnings("ignore:Runs of this study were drawn under NumPy")
def test_a_stored_folder_with_checksums_opens_whole(signed, small, monkeypatch):
    monkeypatch.delattr(engine, "simulate")
    assert np.array_equal(bhgof.run_study(**SMALL, out=signed).pvalues, small.pvalues)
    assert np.array_equal(np.load(signed / FIRST), small.pvalues[0, :20])


def test_every_flipped_bit_in_a_chunk_is_noticed(tmp_path):
    design = Design.of([NULL], [30], runs=2, n_resamples=15)
    *_, result = engine.unfold(design, out=tmp_path)
    folder, chunk, file = Folder(tmp_path, design), design.chunks()[0], tmp_path / FIRST
    assert np.array_equal(folder.load(chunk)[0], result.pvalues[0])
    whole = file.read_bytes()
    for bit in range(8 * len(whole)):
        file.write_bytes((int.from_bytes(whole) ^ 1 << bit).to_bytes(len(whole)))
        assert folder.load(chunk) is None, bit


@pytest.mark.parametrize("old", [True, False], ids=["old folder", "new folder"])
@pytest.mark.parametrize("damage", ["next run", "other law", "zip"])
def test_a_misplaced_chunk_or_another_file_is_computed_again(folder, small, old, damage):
    if not old:
        shutil.rmtree(folder)
        bhgof.run_study(**SMALL, out=folder)
    content = {
        "next run": (folder / "setting000-run0000020.npy").read_bytes(),
        "other law": (folder / "setting001-run0000000.npy").read_bytes(),
        "zip": b"PK\3\4" + (folder / FIRST).read_bytes()[4:],
    }
    (folder / FIRST).write_bytes(content[damage])
    resumed = bhgof.run_study(**SMALL, out=folder).pvalues
    assert np.array_equal(resumed, small.pvalues[..., : 9 if old else 10])


def test_a_chunk_of_another_design_or_without_its_checksum_is_computed_again(tmp_path):
    tiny = SMALL | {"draw": NULL, "runs": 3}
    right = bhgof.run_study(**tiny, out=tmp_path / "ours").pvalues
    wrong = bhgof.run_study(**tiny | {"rng": 4}, out=tmp_path / "theirs").pvalues
    shutil.copy(tmp_path / "theirs" / FIRST, tmp_path / "ours")
    assert np.array_equal(bhgof.run_study(**tiny, out=tmp_path / "ours").pvalues, right)
    np.save(tmp_path / "ours" / FIRST, wrong[0])
    assert np.array_equal(bhgof.run_study(**tiny, out=tmp_path / "ours").pvalues, right)


def test_a_study_that_resumes_under_another_numpy_says_so(tmp_path, monkeypatch, capsys):
    ours, tiny = np.__version__, SMALL | {"draw": NULL, "runs": 22, "out": tmp_path}
    with monkeypatch.context() as patch:
        patch.setattr(np, "__version__", "2.0.99")
        design = bhgof.run_study(**tiny).design
    assert json.loads((tmp_path / "study.json").read_text())["numpy"] == "2.0.99"
    (tmp_path / "setting000-run0000020.npy").unlink()
    arguments = command(design).replace('"', "").split()[1:]
    assert main([*arguments, "--json", "--jobs", "1", "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr()
    assert printed.err.count(f"under NumPy 2.0.99, and this is NumPy {ours}") == 1
    assert set(json.loads(printed.out)["numpy"]) == {"2.0.99", ours}
    # The folder is now mixed, which going back to the first version does not undo.
    monkeypatch.setattr(np, "__version__", "2.0.99")
    with pytest.warns(UserWarning, match=f"under NumPy {ours}, and") as caught:
        bhgof.run_study(**tiny)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_worker_with_another_numpy_is_named_once():
    class Elsewhere(Executor):
        def submit(self, function, *args):
            with mock.patch.object(np, "__version__", "2.0.99"):
                (future := Future()).set_result(function(*args))
            return future

    with pytest.warns(UserWarning, match=r"under NumPy 2\.0\.99") as caught:
        bhgof.run_study(**SMALL | {"runs": 2}, executor=Elsewhere())
    assert len(caught) == 1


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
