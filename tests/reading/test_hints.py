import pytest

from recovery_cli.core.wording import nearest


@pytest.mark.parametrize(
    ("written", "known"),
    [
        ("SO-4107", "SO-4102"),
        ("SO-410", "SO-4102"),
        ("SO-4102-2", "SO-4102-1"),
        ("press 12", "press 21"),
        ("press 2", "press"),
        ("bolt 1.05 mm", "bolt 1.5 mm"),
        ("x" * 70 + "1", "x" * 70 + "2"),
    ],
)
def test_a_name_with_another_number_is_another_thing(written, known):
    assert nearest(written, [known]) is None


@pytest.mark.parametrize("written", ["SO4102", "so-4102", "OS-4102", "SO-004102"])
def test_a_slip_beside_the_number_is_seen_among_names_that_are_more_alike(written):
    assert nearest(written, [written[:-1] + "3", "SO-4102"]) == "SO-4102"
