import os

import pytest

import bhgof
from tests import browser as tools


@pytest.fixture(scope="session")
def accidents():
    return bhgof.example("accidents")


@pytest.fixture(scope="session")
def result(accidents):
    return bhgof.gof_test(accidents, rng=bhgof.DEFAULT_SEED)


@pytest.fixture(scope="module")
def chromium():
    if tools.chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    with tools.chromium() as browser:
        yield browser
