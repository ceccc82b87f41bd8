"""One decision behind every verdict, and words that the numbers support."""

import pytest

import bhgof
from bhgof.cli import main
from bhgof.export import prose, text
from bhgof.figures.models import aic_dots
from bhgof.teaching import lineup
from bhgof.testing.pvalues import out_of_reach
from bhgof.testing.weights import pvalue_map


@pytest.mark.parametrize(("level", "least"), [(0.001, 999), (0.05, 19), (0.03, 33), (0.1, 9)])
def test_the_least_b_is_the_first_whose_smallest_pvalue_reaches_the_level(level, least):
    assert 1 / (least + 1) <= level < 1 / least
    assert not out_of_reach(least, level)
    assert out_of_reach(least - 1, level).endswith(f"at least {least}.")


def test_a_level_out_of_reach_is_never_called_a_pass():
    table, level = bhgof.example("hospital"), 0.001
    comparison = bhgof.compare_models(table, "poisson", n_resamples=49, rng=1)
    result = comparison.results["hermite"]
    assert result.pvalue == 1 / 50
    said = [
        " ".join(prose.verdict(result, level)[1:]),
        prose.monte_carlo(result, level),
        prose.weight_summary(result, pvalue_map(result), level)[0],
        prose.diagnosis(result, bhgof.diagnose(result), level)[0].headline,
        comparison.conclusion(level),
        comparison.lr_conclusion(level),
        lineup.outcome(result, 3, 4, level),
        prose.methods(result, level),
    ]
    for words in said:
        assert "no p-value can" in words
        assert not any(p in words for p in ("not reject", "Neither", "No weight", "reject no"))
    assert aic_dots(comparison, level).data[0].name == "Not judged"


def test_a_combined_pvalue_that_alone_rejects_is_given_everywhere(capsys):
    # Found by trying seeds: a sample whose departure only another weight sees.
    def sample(seed):
        law = bhgof.BivariateNegativeBinomial(1, 0.8, 0.6, 0.6, 0.1)
        return bhgof.gof_test(law.rvs(80, seed), a1=10, a2=10, n_resamples=99, rng=1)

    result = next(r for r in map(sample, range(200)) if not r.rejects(r.combined_pvalue))
    level, combined = result.combined_pvalue, prose.p_text(result.combined_pvalue)
    assert f"does reject it (p = {combined})" in prose.verdict(result, level).meaning
    assert combined in prose.diagnosis(result, bhgof.diagnose(result), level)[0].meaning
    paragraph = prose.methods(result, level)
    assert f"was {combined}" in paragraph and "the combined p-value did" in paragraph
    assert "<th>Combined p-value</th>" in bhgof.html_report(result)

    exec(text.snippet(result, level))
    printed = capsys.readouterr().out
    assert f"combined p-value: {result.combined_pvalue}" in printed
    assert f"{100 * level:g}% critical value = {result.critical_value(level):.6g}" in printed


def test_the_commands_report_names_the_file_and_its_script_the_level(tmp_path):
    data, report, script = (tmp_path / name for name in ("o&v.csv", "report.html", "script.py"))
    data.write_text("x,y,count\n0,0,34\n0,1,20\n1,0,17\n1,1,7\n3,0,2\n")
    options = ["-B", "99", "--level", "0.01", "--report", report, "--snippet", script]
    assert main(["test", str(data), *map(str, options)]) == 0
    assert "Data: o&amp;v.csv." in report.read_text(encoding="utf-8")
    assert "level=0.01" in script.read_text(encoding="utf-8")


def test_a_model_that_only_reproduces_the_table_is_not_the_best():
    table = bhgof.CountTable([[30, 50], [60, 9]])
    comparison = bhgof.compare_models(table, "frank-hurdle", n_resamples=19, rng=1)
    assert comparison.summary.index[0] == "frank-hurdle"
    assert comparison.saturated == ["frank-hurdle"] != [comparison.best()]
    assert "merely reproduces this table" in comparison.conclusion()
    assert "does best" not in comparison.conclusion()


def test_the_line_up_says_which_test_rejects_and_hides_the_data_anew_for_each_model():
    table = bhgof.example("premier-league-2018")
    result = bhgof.gof_test(table, n_resamples=99, rng=1)
    assert "The overall test rejects the model, and V does not" in lineup.outcome(
        result, 3, 3, 0.05
    )
    models = "hermite", "poisson", "neyman-a", "negative-binomial"
    tests = (bhgof.gof_test(table, model, n_resamples=19, rng=1) for model in models)
    assert len({lineup.line_up(test).answer for test in tests}) > 1


def test_a_study_counts_rejections_at_any_level(capsys):
    study = ["study", "--draw", "BB(1;0.41,0.02,0.01)", "--n", "40", "--runs", "5", "--jobs", "1"]
    assert main([*study, "-B", "19", "--level", "0.01", "0.2", "--json"]) == 0
    out, err = capsys.readouterr()
    assert '"alpha": 0.2' in out and '"alpha": 0.05' not in out
    assert "no p-value can reach the 1% level" in err
