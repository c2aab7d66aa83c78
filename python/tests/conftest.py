import random

import pytest


@pytest.fixture(scope="session")
def table():
    """About 60 kB of CSV."""
    dice = random.Random(1)
    rows = (f"{n},{dice.choice(['Oslo', 'Łódź', '東京'])},{dice.gauss(9, 7):.2f}\n" for n in range(3500))
    return ("id,city,celsius\n" + "".join(rows)).encode()


@pytest.fixture(scope="session")
def long(table):
    """Many chunks at level 1, so that threads share it."""
    return table * 100


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.csv.huff"
