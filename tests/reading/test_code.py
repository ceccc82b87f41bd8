"""Data typed as code give the table that the code stands for, or a refusal."""

import numpy as np
import pytest

from bhgof.reading import ReadError, read_table
from bhgof.reading.formats.r import robjects
from tests.reading.support import CLAIMS, COUNTS, FIXTURES, counts, reading, said, table

TOOLS = FIXTURES / "tools"
BY_ROW, BY_COLUMN = "c(34, 20, 4,\n 17, 7, 0,\n 2, 0, 1)", "c(34, 17, 2, 20, 7, 0, 4, 0, 1)"
AXES = "list(storm = 0:2, theft = c('0', '1', '2'))"


@pytest.mark.parametrize(
    "code",
    [
        f"matrix({BY_ROW}, nrow = 3, byrow = TRUE, dimnames = {AXES})",
        f"m <- as.table(matrix({BY_COLUMN}, 3, 3, F, {AXES}))\nchisq.test(m, B = 2000)",
        f"m = matrix(ncol = 3, {BY_COLUMN})  # claims\ndimnames(m) <- {AXES}\nm",
        f"m <- matrix({BY_COLUMN}, 3); rownames(m) <- 0:2; colnames(m) <- 0:2",
        "m <- cbind(`0` = c(34, 17, 2), `1` = c(20, 7, 0), `2` = c(4, 0, 1))\nrownames(m) <- 0:2",
        f"> data.frame(x = rep(0:2, each = 3), y = 0:2,\n+ n = {BY_ROW})",
        f"n <- {BY_COLUMN}\nx <- rep(rep(0:2, 3), n)\ny <- rep(rep(0:2, each = 3), times = n)",
        "x <- c(rep(0, 58), rep(1, 24), 2, 2, 2)\n"
        "y <- c(rep(0:2, c(34, 20, 4)), rep(0:1, c(17, 7)), 0, 0, 2)\nd <- data.frame(x, y)",
        f"## structure({BY_COLUMN}, .Dim = c(3L, 3L),\n## .Dimnames = {AXES})",
    ],
)
def test_r(code):
    found = table(code)
    assert (found.counts.tolist(), found.warnings) == (COUNTS, ())


@pytest.mark.parametrize(
    "code",
    [
        "cbind(c(34, 17, 2), c(20, 7, 0), c(4, 0, 1))",
        "rbind(c(34, 20, 4), c(17, 7, 0), c(2, 0:1))",
        "A = [34 20 4; 17 7 0; 2 0 1];",
        "A = [34 17 2; 20 7 0; 4 0 1]';",
        "'[[34, 20, 4], [17, 7, 0], [2, 0, 1]]'",
        "np.array([[34, 17, 2], [20, 7, 0], [4, 0, 1]]).T",
        "t = np.array([[34, 17, 2],\n  [20, 7, 0],\n  [4, 0, 1]]).transpose()\n",
        "np.transpose([[34, 17, 2], [20, 7, 0], [4, 0, 1]])",
        "[34, 20, 4;\n 17, 7, 0;\n 2, 0, 1]",
    ],
)
def test_a_matrix_without_labels_keeps_its_rows(code):
    assert counts(code) == COUNTS


def test_dput_of_a_three_way_table():
    path = TOOLS / "r_dput_three_way.txt"
    assert read_table(path).counts.tolist() == CLAIMS
    assert "third variable" in read_table(path).warnings[0]
    assert read_table(path, where={"zone": "north"}).n == 37


def test_a_factor_is_read_by_its_levels():
    x = 'structure(c(1L, 3L, 2L, NA), levels = c("0", "1", "2+"), class = "factor")'
    found = table(f'structure(list(x = {x}, y = c(0, 1, 1, 0)), class = "data.frame")')
    assert (found.counts.tolist(), found.top) == ([[1, 0], [0, 1], [0, 1]], (2, None))
    assert "missing" in found.warnings[0]


def test_a_prompt_that_takes_a_part():
    dput = (TOOLS / "r_dput.txt").read_text()
    assert said(f"> dput(d)\n{dput}") == ""
    assert "only a part" in said(f"> dput(head(d, 73))\n{dput}")


def test_code_with_its_output_is_read_by_the_output():
    code = "g <- rep(1:2, 50)\nh <- rep(1:4, 25)\ntable(x, y)\n"
    assert (
        counts(code + "##    y\n## x    0  1  2\n##   0 34 20  4\n##   1 17  7  0\n##   2  2  0  1")
        == COUNTS
    )


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (f"t(matrix({BY_COLUMN}, 3))", "computes the data"),
        (f"array({BY_COLUMN}, dim = c(3, 3))", "computes the data"),
        ("x <- rep(c(0, 1), length.out = 9)\ny <- rep(c(1, 0), length.out = 9)", "computes"),
        ("np.array([34, 20, 4, 17, 7, 0]).reshape(2, 3)", "computes the data"),
        ("x = np.repeat([0, 1], [5, 3])\ny = np.repeat([1, 0], [4, 4])", "computes the data"),
        ("x = [0] * 5 + [1] * 3\ny = [1] * 4 + [0] * 4", "computes the data"),
        ("x = [0, 1, 2, 1, 0]*3\ny = [1, 1, 0, 0, 2]*3", "computes the data"),
        ("np.array([[34, 20, 4],\n          [17, 7, 0]]) * 2", "Line 2 .* computes the data"),
        ("np.array([[34, 20, 4], [17, 7, 0]])[:, :2]", "computes the data"),
        ("np.flipud([[34, 20, 4], [17, 7, 0]])", "flipud"),
        (f"m <- matrix({BY_COLUMN}, 3)\nm[1, 1] <- 5", 'Line 2 .* changes "m"'),
        (f"m <- matrix({BY_COLUMN}, 3)\nm <- t(m)", 'Line 2 .* changes "m"'),
        (f"m <- matrix({BY_COLUMN}, 3)\nt(m) -> m", 'Line 2 .* changes "m"'),
        ("d <- data.frame(x = 0:3, y = c(1, 0))\nd$x <- d$x + 1", 'changes "d"'),
        (f"matrix({BY_COLUMN}, nrow = 2)", "9 numbers, which do not fit"),
        (f"matrix({BY_COLUMN}, 3, dimnames = list(0:1, 0:2))", "do not fit together"),
        ("x <- rep(0:1, 3)\ny <- rep(0:1, 4)", '"x" has 6, "y" has 8'),
        ("data.frame(x = 0:2, y = 0:3)", "differ in length: 3, 4"),
        ("x <- rep(0:1, 1e9)\ny <- x", "30,000,000 cells"),
        ("matrix(rep(0:1, 1e6), 1)", "100,000 columns"),
        ('x <- c(rep(0, 1e7), "a")', "30,000,000 cells"),
        ("a <- rep(0, 2)" + f"\na <- list({'a, ' * 999}a)" * 3, "30,000,000 cells"),
        ("data.frame(x = 0:1e12, y = 1)", "30,000,000 cells"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(code, cause):
    with pytest.raises(ReadError, match=cause):
        reading(code)


def test_the_limit_on_length(monkeypatch):
    monkeypatch.setattr(robjects, "MAX_TEXTS", 50)
    with pytest.raises(ReadError, match="too long"):
        read_table(TOOLS / "r_rich_dput.txt")


@pytest.mark.parametrize("name", ["r_dput.txt", "r_rich_dput.txt", "r_dput_table.txt"])
def test_dput_cut_anywhere_is_never_read_in_silence(name):
    text = (TOOLS / name).read_text().rstrip()
    for end in np.random.default_rng(0).integers(1, len(text), 40):
        try:
            assert said(text[:end])
        except ReadError:
            continue


def test_a_note_in_a_list_is_no_code():
    assert table("a,b,note\n0,1,see [1]*2\n1,0,ok\n2,2,[3] + [4]").n == 3
