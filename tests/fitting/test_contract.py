"""What the rest of the package relies on, asked of every registered family."""

import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof import BivariateHermite, BivariateNegativeBinomial, BivariateNeymanA
from bhgof.fitting.families import MODELS
from bhgof.fitting.table_batch import Batch
from bhgof.studies.alternatives import law_from
from tests.fitting.test_wider import LAWS, law_of

X, Y = np.indices((230, 110))
#: Each family's fit to one table, so that a new family is tested as soon as it is registered.
FITTED = [(model, bhgof.fit(bhgof.example("accidents"), model).distribution) for model in MODELS]
UNUSUAL = [
    ("hermite", BivariateHermite(2, 0.5, 1, 0.75, 0.25)),
    ("hermite", BivariateHermite(1, 1 / 3, 1, 1.5, 0.5)),
    ("hermite", BivariateHermite(1, 0.4, 0, 0, 2)),
    ("hermite", BivariateHermite(1, 0.2, 3, 0, 0)),
    ("negative-binomial", BivariateNegativeBinomial(1, 0.7, 1, 0.5, 0.3)),
    ("neyman-a", BivariateNeymanA(2, 1.5, 0.5, 0.5, 0.3)),
    *((model, law_of(model, theta)) for model, theta in LAWS),
]
every_law = pytest.mark.parametrize(("model", "law"), FITTED + UNUSUAL, ids=str)


@every_law
def test_the_mass_is_one_and_gives_the_moments_the_pgf_and_the_cdf(model, law):
    pmf = law.pmf(X, Y)
    assert pmf.sum() == pytest.approx(1, abs=1e-12)
    assert law.mean() == pytest.approx([(X * pmf).sum(), (Y * pmf).sum()])
    cov = np.cov(X.ravel(), Y.ravel(), aweights=pmf.ravel(), ddof=0)
    assert law.cov() == pytest.approx(cov, abs=1e-8)
    for s, t in (0, 0), (0.3, 0.9), (0.999, 1), (-0.5, 0.7):
        assert law.pgf(s, t) == pytest.approx((pmf * s**X * t**Y).sum(), abs=1e-11)
    below = pmf.cumsum(axis=0).cumsum(axis=1)
    assert law.cdf([-1, 0, 3.5, np.inf], [2, 0, 2, 1]) == pytest.approx(
        [0, below[0, 0], below[3, 2], below[-1, 1]]
    )
    rows, columns = law.reach(1e-6)
    assert max(pmf[rows:].sum(), pmf[:, columns:].sum()) < 1e-6
    for axis in 0, 1:
        margin = np.exp(law.formulas.margin(law.theta, axis, 9).log[:, 0])
        assert margin == pytest.approx(pmf.sum(axis=1 - axis)[:9], abs=1e-12)


@every_law
def test_scores_match_differences(model, law):
    formulas, (x, y) = MODELS[model].formulas, np.indices((7, 7)).reshape(2, -1)
    # Scores hold only inside the parameter space, so step off any edge.
    point = 0.9 * law.theta + 0.01
    for scored in (
        lambda theta: formulas.joint(theta, 0 * x, x, y, scores=True),
        lambda theta: formulas.margin(theta, 0, 7),
        lambda theta: formulas.margin(theta, 1, 7),
    ):
        for found, step in zip(scored(point).score, 1e-6 * np.eye(len(point)), strict=True):
            up, down = (scored(point + h[:, None]).log for h in (step, -step))
            assert found == pytest.approx((up - down) / 2e-6, rel=1e-5, abs=1e-6)


@every_law
def test_draws_and_replicates_follow_the_pmf(model, law):
    rng, pmf = np.random.default_rng(1), law.pmf(X[:40, :40], Y[:40, :40])
    samples = [(*law.rvs(20_000, rng).T, np.ones(20_000))]
    for n, size in (3, 3000), (400, 50), (10**7, 5):
        tables = MODELS[model].sampler(law, n).draw(size, rng)
        assert (tables.sums[0] == n).all()
        samples.append(tables.entries()[1:])
    for x, y, count in samples:
        seen = np.histogram2d(x, y, [np.arange(41) - 0.5] * 2, weights=count)[0]
        n, large = count.sum(), count.sum() * pmf > 8
        seen, due = (np.append(v[large], n - v[large].sum()) for v in (seen, n * pmf))
        assert stats.chisquare(seen, due).pvalue > 1e-4


@every_law
def test_a_law_survives_its_notation_and_its_chart(model, law):
    family, cells = MODELS[model], np.indices((9, 9))
    written = law_from(family.written(law.theta))
    assert written.pmf(*cells) == pytest.approx(law.pmf(*cells), abs=1e-6)
    assert family.chart.theta(family.chart.point(law.theta)) == pytest.approx(law.theta, abs=1e-12)


@pytest.mark.parametrize("model", [model for model in MODELS if MODELS[model].contains])
def test_a_family_holds_the_laws_that_it_says_it_contains(model, accidents):
    family, cells = MODELS[model], np.indices((9, 9))
    low, high = family.chart.box(Batch.of(accidents))
    for inner in family.contains:
        law = dict(FITTED)[inner.name]
        point = family.chart.point(family.widened(law.theta))
        assert ((low - 1e-12 <= point) & (point <= high + 1e-12)).all()
        assert family.law(family.chart.theta(point)).pmf(*cells) == pytest.approx(law.pmf(*cells))
