import pytest

from recovery_cli.reading.problem.loader import load


@pytest.fixture
def loaded(tmp_path):
    """Loads a problem in hours, beside a file `table` of the given text or bytes."""

    def load_with(content, problem="recovery_cycles: 3\nproducts: table"):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "shop.yaml").write_text(f"time_unit: hour\n{problem}\n", encoding="utf-8")
        return load(tmp_path / "shop.yaml")

    return load_with
