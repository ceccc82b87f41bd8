"""A few short random walks. `benchmarks.walks` runs many."""

import pytest

from tests.dashboard.walk import Walk


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_every_control_and_result_follows_what_was_chosen(url, window, seed):
    with window.new_page() as page:
        walk = Walk(page, url, seed)
        try:
            walk.run(10)
        finally:
            print(*walk.log, sep="\n")
