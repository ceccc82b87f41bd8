"""Tables with a top class, or without their zeros."""

import io
import json

import numpy as np
import pytest
from scipy import special, stats

import bhgof
from bhgof.cli import main
from bhgof.data.recording import Recording
from bhgof.diagnosis.frequencies import Cells
from bhgof.distributions.recorded import as_recorded
from bhgof.export import frames, prose, text
from bhgof.figures import fit as figures
from bhgof.fitting.families import MODELS
from bhgof.studies.alternatives import law_from
from bhgof.studies.record import command
from bhgof.teaching import lessons
from tests import oracle_wider
from tests.reference import table, table_of

DRAWS = [
    "BH(1,0.3,1.1,0.8,0.2)",
    "BNB(2;0.5,0.6,0.2)",
    "BNTA(1.5;0.3,0.4,0.1)",
    "BH5(0.4,0.4,0.9,0.05,0.25)",
    "FH(1.2,1.8,0.45;1.5,1.2,0.2;-3)",
]
RECORDINGS = [
    Recording((3, 2)),
    Recording((None, 1)),
    Recording(truncated="origin"),
    Recording(truncated="y"),
    Recording(truncated="both"),
    Recording((4, None), "x"),
]


def by_hand(law, recording, size=70):
    pmf = law.pmf(*np.indices((size, size)))
    for axis, top in enumerate(recording.top):
        if top:
            view = np.moveaxis(pmf, axis, 0)
            view[top], view[top + 1 :] = view[top:].sum(axis=0), 0
    lost = {"origin": [(0, 0)], "x": [0], "y": [np.s_[:, 0]], "both": [0, np.s_[:, 0]]}
    for cells in lost.get(recording.truncated, []):
        pmf[cells] = 0
    return pmf / pmf.sum()


def without_zeros(data, kind, declared=True):
    cells = data.cells()
    cells = cells[~Recording(truncated=kind).unseen(*cells[:, :2].T)]
    return table_of(cells, truncated=kind if declared else None)


@pytest.mark.parametrize("recording", RECORDINGS, ids=repr)
@pytest.mark.parametrize("draw", DRAWS)
def test_the_recorded_law_is_the_complete_one_folded_and_divided(draw, recording):
    pmf, law = by_hand(law_from(draw), recording), as_recorded(law_from(draw), recording)
    x, y = np.indices(pmf.shape)
    assert law.pmf(x[:9, :9], y[:9, :9]) == pytest.approx(pmf[:9, :9], rel=1e-6, abs=1e-300)
    assert law.mean() == pytest.approx([(x * pmf).sum(), (y * pmf).sum()])
    assert law.cov() == pytest.approx(np.cov(x.ravel(), y.ravel(), aweights=pmf.ravel(), ddof=0))
    assert law.pgf(0.4, 0.9) == pytest.approx((pmf * 0.4**x * 0.9**y).sum(), rel=1e-10)
    assert law.cdf([1, 9], [np.inf, 1]) == pytest.approx([pmf[:2].sum(), pmf[:10, :2].sum()])
    seen = np.histogram2d(*law.rvs(5000, 1).T, [np.arange(71)] * 2)[0]
    assert not seen[pmf == 0].any()
    seen, due = seen[pmf > 0.002], 5000 * pmf[pmf > 0.002]
    assert stats.chi2.sf(((seen - due) ** 2 / due).sum(), len(due)) > 1e-4


@pytest.mark.parametrize("recording", RECORDINGS[::2], ids=repr)
@pytest.mark.parametrize("draw", DRAWS)
def test_scores_match_differences(draw, recording):
    law = as_recorded(law_from(draw), recording)
    x, y = np.nonzero(recording.possible(*np.indices((5, 5))))
    found = law.formulas.joint(law.theta, 0 * x, x, y, scores=True).score
    for row, step in enumerate(1e-6 * np.eye(len(law.theta))[:, :, None]):
        up, down = (law.formulas.joint(law.theta + h, 0 * x, x, y).log for h in (step, -step))
        assert found[row] == pytest.approx((up - down) / 2e-6, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("draw", DRAWS)
def test_a_top_class_keeps_its_digits_where_it_is_tiny(draw):
    log = law_from(draw).logpmf(*np.indices((150, 150)))
    law = as_recorded(law_from(draw), Recording((45, 3)))
    expected = [special.logsumexp(part) for part in (log[45:, 1], log[45:, 3:], log[2, 3:])]
    assert law.logpmf([45, 45, 2], [1, 3, 3]) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("model", ["hermite", "negative-binomial", "hermite-five", "frank-nb"])
@pytest.mark.parametrize("kind", ["top", "truncated"])
def test_fits_match_an_independent_search(model, kind):
    rng = np.random.default_rng(6)
    for _ in range(4):
        cells, top, truncated = oracle_wider.random_sample(rng, **{kind: True})
        best = oracle_wider.many_start_maximum(cells, model, rng, top, truncated, starts=2)[0]
        assert bhgof.fit(table_of(cells, top, truncated), model).loglik >= best - 1e-4


@pytest.mark.parametrize("recording", [RECORDINGS[0], RECORDINGS[2]], ids=repr)
def test_each_replicate_is_recorded_refitted_and_measured_like_the_data(accidents, recording):
    data = without_zeros(accidents, recording.truncated).recorded(recording.top)
    result, (r, s) = bhgof.gof_test(data, n_resamples=19, rng=1), np.indices((70, 70))
    for index in 0, 18:
        refit = lessons.replicate(result, index)
        assert (refit.table.n, refit.table.recording) == (data.n, recording)
        assert refit.loglik == pytest.approx(bhgof.fit(refit.table).loglik, abs=1e-6)
        gap = -by_hand(refit.complete, recording)
        gap[*refit.table.cells()[:, :2].T] += refit.table.cells()[:, 2] / data.n
        trace = data.n * np.trace(gap.T @ (1 / (r + s + 2)) @ gap @ (1 / (r + s + 2)))
        assert result.null_distribution[index] == pytest.approx(trace, rel=1e-6)


@pytest.mark.parametrize("model", ["hermite", "frank-nb"])
@pytest.mark.parametrize("top", [(25, None), (400, 10**6)])
def test_a_top_class_far_above_the_data_changes_nothing(accidents, model, top):
    plain, capped = (
        bhgof.gof_test(data, model, n_resamples=99, rng=1)
        for data in (accidents, accidents.recorded(top))
    )
    assert capped.fit_result.params == plain.fit_result.params
    assert capped.null_distribution == pytest.approx(plain.null_distribution, rel=1e-7)
    assert (capped.pvalue, capped.overall_pvalue) == (plain.pvalue, plain.overall_pvalue)
    assert capped.warnings == ()


def test_swapping_swaps_the_recording(accidents):
    data = without_zeros(accidents, "x").recorded((None, 3))
    assert (data.swapped().top, data.swapped().truncated) == ((3, None), "y")
    one, other = bhgof.fit(data), bhgof.fit(data.swapped())
    assert other.loglik == pytest.approx(one.loglik)
    assert other.params["lambda1"] == pytest.approx(one.params["lambda2"], rel=1e-4)


@pytest.mark.parametrize("kind", ["origin", "x", "y", "both"])
def test_missing_zeros_are_suspected_and_never_assumed(accidents, kind):
    fit = bhgof.fit(without_zeros(accidents, kind, declared=False))
    assert fit.table.truncated is None
    assert fit.suspicions[0].recording == Recording(truncated=kind)
    assert f'truncated ("{kind}")' in " ".join(fit.warnings)
    assert bhgof.fit(without_zeros(accidents, kind)).warnings == ()


def test_a_pile_at_the_largest_value_is_suspected(accidents):
    fit = bhgof.fit(bhgof.CountTable(accidents.recorded((None, 3)).counts))
    assert [suspicion.recording for suspicion in fit.suspicions] == [Recording((None, 3))]
    assert "Y piles up at 3, with 67 there" in fit.warnings[0]


def test_large_means_and_ordinary_samples_raise_no_suspicion():
    assert bhgof.fit(table("large means")).suspicions == ()
    for seed, mean in enumerate([0.3, 1, 2, 3, 5, 8, 12, 30] * 3):
        pairs = np.random.default_rng(seed).poisson(mean, (200, 2))
        assert bhgof.fit(bhgof.CountTable.from_pairs(*pairs.T)).suspicions == ()


def test_the_interval_for_the_unseen_covers_their_true_number():
    law, covered = law_from(DRAWS[0]), 0
    for seed in range(20):
        whole = bhgof.CountTable.from_pairs(*law.rvs(600, seed).T)
        result = bhgof.gof_test(without_zeros(whole, "origin"), n_resamples=39, rng=seed)
        covered += result.unseen.low <= whole.counts[0, 0] <= result.unseen.high
    assert covered >= 17
    origin = result.fit_result.complete.pmf(0, 0)
    assert result.unseen.estimate == pytest.approx(
        result.fit_result.table.n * origin / (1 - origin)
    )
    assert "rests wholly on the model" in repr(result)


@pytest.mark.parametrize(
    ("cells", "recording", "model", "cause"),
    [
        ([[0, 0, 30], [0, 1, 9], [1, 0, 12], [1, 1, 14]], {"top": (1, 1)}, "hermite", "4 classes"),
        ([[0, 1, 20], [1, 0, 25]], {"truncated": "origin"}, "hermite", "almost no unit is seen"),
        ([[2, 0, 9], [2, 1, 14], [2, 3, 4]], {"top": (2, None)}, "frank-nb", "too little of X"),
    ],
)
def test_parameters_that_the_table_cannot_determine(cells, recording, model, cause):
    result = bhgof.gof_test(table_of(cells, **recording), model, n_resamples=19, rng=1)
    warning = next(w for w in result.warnings if "cannot determine the parameters" in w)
    assert cause in warning
    assert np.isfinite([*result.null_distribution, result.overall_pvalue]).all()
    with pytest.raises(bhgof.InputError, match="withheld"):
        bhgof.limit_law(result)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_takes_a_recording(model):
    data = bhgof.example("register").recorded((4, 3))
    found = bhgof.diagnose(bhgof.gof_test(data, model, n_resamples=5, rng=1))
    classes = found.pearson.classes
    assert (classes.observed.sum(), classes.expected.sum()) == pytest.approx((591, 591))
    assert "nan" not in repr(found)


def test_the_limit_law_is_what_the_bootstrap_gives_at_a_large_n():
    data = bhgof.example("register")
    large = bhgof.CountTable(1000 * data.counts, top=(4, 3), truncated="origin")
    result = bhgof.gof_test(large, n_resamples=400, rng=1)
    limit = bhgof.limit_law(result)
    assert stats.kstest(result.null_distribution, lambda v: 1 - limit.sf(v)).pvalue > 0.01


def test_what_is_shown_and_saved_says_how_the_table_was_recorded(result):
    data = bhgof.example("register").recorded((4, None))
    recorded = bhgof.gof_test(data, n_resamples=39, rng=1)
    cells = Cells(recorded.fit_result)
    assert (cells.x.labels[-1], cells.two_way().iloc[0, 0]) == ("4+", "×")
    assert frames.as_read(data).iloc[[0, -1], :2].to_numpy().tolist() == [["0", "×"], ["4+", "4"]]
    heat, crosses = figures.frequency_maps(cells)[0]["data"]
    assert np.isnan(heat["z"][0][0])
    assert (list(crosses["x"]), list(crosses["y"])) == ([0], [0])
    assert "Means, as recorded" in prose.table_facts(data)
    for words in "First period ends in the class 4+", "both counts are 0 cannot appear":
        assert words in prose.methods(recorded, 0.05)
        assert words in repr(recorded)

    scope = {}
    exec(text.snippet(recorded), scope)
    assert (scope["table"], scope["result"].pvalue) == (data, recorded.pvalue)
    saved = bhgof.to_json(recorded)
    assert (json.loads(saved)["format"], json.loads(bhgof.to_json(result))["format"]) == (2, 1)
    assert bhgof.load_analysis(io.StringIO(saved))[0] == data


def test_a_study_records_its_samples(capsys):
    options = {"runs": 20, "n_resamples": 19, "rng": 1, "top": (2, 2), "truncated": "origin"}
    # No pair from this law is (0, 0); only if the test knows that can it pass.
    study = bhgof.run_study("BLS(0.25,0.15,0.10)", 50, model="negative-binomial", **options)
    assert np.median(study.finished(0)) > 0.2
    assert main([*command(study.design).replace('"', "").split()[1:], "--jobs=1", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["top"], printed["truncated"]) == ([2, 2], "origin")
    assert [row["rate"] for row in printed["rows"]] == study.rates().dropna().rate.tolist()
    with pytest.raises(bhgof.InputError, match="would be seen"):
        bhgof.run_study("BP(1,0,0)", 50, truncated="y")


@pytest.mark.parametrize(
    ("recording", "cause"),
    [
        ({"top": 4}, "for each of X and Y"),
        ({"top": (0, None)}, "top class of X must be from 1"),
        ({"truncated": "zero"}, "one of origin, x, y, both"),
        ({"truncated": "x"}, "X is 0, yet it holds 3"),
    ],
)
def test_bad_declarations_are_refused(recording, cause):
    with pytest.raises(bhgof.InputError, match=cause):
        bhgof.CountTable([[1, 2], [3, 4]], **recording)


def test_a_recording_with_one_cell_leaves_nothing_to_test():
    with pytest.raises(bhgof.InputError, match="only one cell can appear"):
        bhgof.fit(table_of([[2, 3, 9]], (1, 1), "both"))


def test_a_fit_with_next_to_no_variance_has_a_correlation_within_range():
    data = table_of([[1, 8, 10**7]], truncated="x")
    result = bhgof.gof_test(data, "frank-hurdle", n_resamples=19, rng=1)
    law = result.fit_result.distribution
    assert not (np.abs(law.formulas.moments(result.replicates.theta).correlation) > 1).any()
    assert 0 < result.overall_pvalue <= 1
