"""Which entry counts, for one change at a time and for many."""

import random
from types import SimpleNamespace

import numpy as np
import pytest

from recovery_cli.core.changeovers import find_changeover, index_changeovers
from recovery_cli.core.problem import Changeover
from recovery_cli.model.changeovers import Changeovers

FAMILIES = {"black": "dark", "navy": "dark", "white": "light", "cream": "light", "clear": None}
PRODUCTS = [SimpleNamespace(name=name, family=family) for name, family in FAMILIES.items()]
LINES = ["east", "west"]
BLACK, NAVY, WHITE = range(3)


def entry(before, after, line=None, **values):
    return Changeover(from_product=before, to_product=after, line=line, **values)


def lookup(entries):
    return Changeovers(SimpleNamespace(products=PRODUCTS, changeovers=entries), LINES)


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        (("black", "white"), ("dark", "white", "east")),
        (("black", "light"), ("*", "white", "east")),
        (("dark", "*"), ("*", "*", "east")),
        (("black", "*", "east"), ("*", "white")),
        (("*", "white"), ("dark", "light")),
        (("dark", "light"), ("black", "*")),
        (("*", "*"), ("black", "white", "west")),
    ],
)
def test_from_black_to_white_on_the_east_line_the_more_specific_entry_counts_whole(winner, loser):
    entries = [entry(*winner, time=1.0), entry(*loser, cost=2.0, forbidden=True)]
    for ordered in (entries, entries[::-1]):
        time, cost, forbidden = lookup(ordered).between(BLACK, WHITE, 0)
        assert (time, np.isnan(cost), forbidden) == (1, True, False)


def test_a_family_follows_itself_but_a_product_does_not_and_nothing_is_no_product():
    changeovers = lookup([entry("dark", "dark", time=3.0), entry("*", "*", time=5.0)])
    found = changeovers.between(np.array([NAVY, WHITE, BLACK, -1]), BLACK, 0)
    np.testing.assert_array_equal(found.time, [3, 5, np.nan, np.nan])


@pytest.mark.parametrize("seed", range(20))
def test_one_change_and_many_find_the_same_entry(seed):
    draw, names = random.Random(seed), ["*", "dark", "light", *FAMILIES]
    entries = [
        entry(*draw.choices(names, k=2), draw.choice([None, *LINES]), time=float(number))
        for number in range(2 * seed)
    ]
    index = index_changeovers(entries)
    one_by_one = [
        getattr(find_changeover(index, before, after, line), "time", np.nan)
        for before in PRODUCTS
        for after in PRODUCTS
        for line in LINES
    ]
    np.testing.assert_array_equal(lookup(entries).between(*np.ogrid[:5, :5, :2]).time.ravel(), one_by_one)
