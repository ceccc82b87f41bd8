"""The overall test, and the words that go with it."""

import json

import numpy as np
import pytest

import bhgof
from bhgof.cli import main
from bhgof.diagnosis.reasons import blind_spot
from bhgof.export import prose
from bhgof.studies.alternatives import law_from
from bhgof.testing import overall, pvalues
from bhgof.testing.residuals import Implied
from tests.browser import ROOT
from tests.reference import WIDER, table_of


def run(draw, n, seed=0, **options):
    data = bhgof.CountTable.from_pairs(*law_from(draw).rvs(n, np.random.default_rng(seed)).T)
    return bhgof.gof_test(data, **{"n_resamples": 199, "rng": 1} | options)


@pytest.fixture(scope="module")
def unseen_by_v():
    return bhgof.gof_test(bhgof.example("premier-league-2018"), rng=1)


def test_it_costs_nothing_until_asked_for_and_is_free_of_the_weight(accidents, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(overall.Measurer, "read")
        result = bhgof.gof_test(accidents, n_resamples=99, rng=1)
        repr(result)
    other = bhgof.gof_test(accidents, a1=7, a2=-0.5, n_resamples=99, rng=1)
    assert other.overall_pvalue == result.overall_pvalue
    monkeypatch.delattr(overall.Measurer, "read")
    assert result.reweight(5, 0).overall_pvalue == result.overall_pvalue
    assert len(bhgof.diagnose(result).checks) == 8


def test_tail_probabilities_are_ranks_but_for_the_far_tail():
    values = np.random.default_rng(1).exponential(size=200)
    values[:3] = 30, np.nan, values[3]
    p = pvalues.tail_probabilities(values)
    ranks = np.array([np.mean(values >= v) for v in values])
    body = ranks > 0.04
    assert p[body] == pytest.approx(ranks[body])
    assert p[0] < 1e-6
    assert p[1] == 1
    order = np.random.default_rng(2).permutation(200)
    assert np.array_equal(pvalues.tail_probabilities(values[order]), p[order])


@pytest.mark.parametrize(
    ("draw", "n", "words"),
    [
        ("FNB(1.5,1;1.2,1;-2)", 400, "The correlation is negative"),
        ("BPP(0.2;(1,1,1),(1.4,1.1,0))", 600, "too many pairs of equal counts"),
        ("BPO(0.01;(14,1),(1.5,1.2,0))", 200, "(14, 1) is an outlier"),
        ("FNB(30,2.5;25,1;0)", 150, "variance of X"),
    ],
)
def test_a_rejection_names_its_strongest_reason(draw, n, words):
    result = run(draw, n)
    assert result.overall_pvalue <= 0.01
    assert words in bhgof.diagnose(result).findings[0]
    assert words in prose.verdict(result, 0.05).meaning


def test_one_part_alone_can_reject_with_few_replicates():
    assert run("BPO(0.01;(14,1),(1.5,1.2,0))", 200, n_resamples=39).overall_pvalue == 0.025


def test_nothing_reassures_when_only_the_overall_test_rejects(unseen_by_v, capsys):
    assert unseen_by_v.overall_pvalue < 0.05 < unseen_by_v.pvalue
    verdict = prose.verdict(unseen_by_v, 0.05)
    assert verdict.rejected
    assert verdict.headline.startswith("V does not see the departure (p = 0.395)")
    assert "V did not see the departure. The correlation is neg" in prose.methods(unseen_by_v, 0.05)

    file = str(ROOT / "bhgof/teaching/tables/example-premier-league-2018.csv")
    assert main(["test", file]) == 0
    printed, report = capsys.readouterr().out, bhgof.html_report(unseen_by_v)
    for shown in printed, report.split("<body>")[1]:
        assert verdict.headline in shown
        assert "The correlation is negative (-0.18)" in shown
        assert "not rejected" not in shown
        assert shown.count("choose it beforehand") == 1
    assert main(["test", file, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["overall_pvalue"] == unseen_by_v.overall_pvalue


def test_the_size_of_the_misfit_comes_with_a_large_n(unseen_by_v):
    large = bhgof.gof_test(bhgof.example("bundesliga"), n_resamples=99, rng=1)
    assert "6.9% of the observations would have to move" in prose.verdict(large, 0.05).meaning
    assert "would have to move" not in prose.verdict(unseen_by_v, 0.05).meaning


@pytest.mark.parametrize("name", ["accidents", "shunters"])
def test_tables_that_fit_are_not_rejected_and_are_told_their_blind_spot(name):
    data = table_of(next(entry["cells"] for entry in WIDER if entry["name"] == name))
    result = bhgof.gof_test(data, rng=1)
    assert result.overall_pvalue > 0.2
    assert f"a sample of {data.n} could well have missed" in prose.verdict(result, 0.05).meaning


def test_the_blind_spot_shrinks_with_the_root_of_n():
    def variance(n):
        result = run("BH(1,0.2,1,1,0.2)", n, seed=3)
        return float(blind_spot(result).split("about ")[1].split("%")[0])

    assert variance(400) / variance(40_000) == pytest.approx(10, rel=0.3)


def test_a_law_too_wide_for_a_grid_still_gets_an_overall_test(monkeypatch):
    monkeypatch.delattr(overall.Frequencies, "of")
    result = run("FNB(40,30;40,30;-6)", 40, model="frank-nb", n_resamples=19)
    assert result.overall_pvalue > 0.05


@pytest.mark.parametrize(
    "draw", ["BH(1,0.0024,200,210,3)", "BH5(0.1,60,0,70,0.1)", "FNB(150,1.2;140,1;9)"]
)
def test_the_share_of_ties_at_large_means(draw):
    law, values = law_from(draw), np.arange(450)
    implied = Implied(law, 100)(law.theta)["ties"]
    assert implied == pytest.approx(law.pmf(values, values).sum(), rel=1e-3)
