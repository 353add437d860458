import pytest

from recovery_cli.reading.problem.loader import load

DEFAULTS = "recovery_cycles: 3\nproducts: table\ndefaults: {setup_cost: 50, holding_cost: 0.01, %s}\n"
USUAL = {"demand": 10, "production_rate": 200, "unit_cost": 1, "price": 2}


@pytest.fixture
def loaded(tmp_path):
    """Loads a problem in hours, beside a file `table` of the given text or bytes."""

    def load_with(content, problem="recovery_cycles: 3\nproducts: table"):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "shop.yaml").write_text(f"time_unit: hour\n{problem}\n", encoding="utf-8")
        return load(tmp_path / "shop.yaml")

    return load_with


@pytest.fixture
def plant(loaded):
    """The defaults give whatever the table does not."""

    def load_plant(content, rest=""):
        return loaded(content, DEFAULTS % ", ".join(f"{key}: {value}" for key, value in USUAL.items()) + rest)

    return load_plant
