"""Each limit, just past its edge, in a process that is killed if it takes much memory or processor time."""

import struct
import subprocess
import sys
import zipfile

import pytest

from recovery_cli.reading.problem.loader import load_text
from tests.reading.samples import GEAR, error_of, errors_of, problem, text

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux resource limits")

MEGABYTE = 2**20
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (300 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from recovery_cli.core.errors import InputError
from recovery_cli.reading.problem.loader import load
try:
    load(sys.argv[1])
except InputError as error:
    print(error)
"""
DEFAULTS = f"time_unit: day\nrecovery_cycles: 1\ndefaults: {GEAR}\n"


@pytest.fixture
def refusal(tmp_path):
    def load_capped(content=None, path=tmp_path / "shop.yaml", **options):
        if content is not None:
            path.write_text(content)
        command = [sys.executable, "-c", CAPPED, str(path)]
        environment = {"OPENBLAS_NUM_THREADS": "1"}
        return subprocess.run(
            command, capture_output=True, text=True, check=True, env=environment, **options
        ).stdout

    return load_capped


def names(count):
    return "products:\n" + "".join(f"- name: p{number}\n" for number in range(count))


def later_stops(count):
    return "disruptions:\n" + "".join(f"- {{at: {at}, line: gear, downtime: 1}}\n" for at in range(count))


def test_a_file_one_byte_too_large(refusal, tmp_path):
    path = tmp_path / "large.yaml"
    with path.open("wb") as stream:
        stream.truncate(50 * MEGABYTE + 1)
    assert "limit of 50 MB" in refusal(path=path)
    with path.open("rb") as stream:
        assert "limit of 50 MB" in refusal(path="-", stdin=stream)


def test_nesting(refusal):
    assert "must be a single value" in error_of(problem, "name: " + "[" * 19 + "]" * 19)
    assert "limit of 20" in error_of(problem, "name: " + "[" * 20 + "]" * 20)
    assert "limit of 20" in refusal("name: " + "[" * 1_000_000)


def test_an_alias_counts_as_the_depth_it_expands_to():
    chain = "".join(f"k{level}: &a{level} [*a{level - 1}]\n" for level in range(1, 21))
    assert error_of(load_text, "k0: &a0 x\n" + chain, "f") == "f:21: nesting is deeper than the limit of 20"


def test_an_alias_counts_as_the_size_it_expands_to(refusal):
    tenfold = "".join(f"k{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]\n" for n in range(1, 12))
    assert "aliases expanded" in refusal("k0: &a0 x\n" + tenfold)
    assert "limit of 50 MB" in refusal(f"a: &a {'x' * MEGABYTE}\nb: [{', '.join(['*a'] * 50)}]")


def test_products(refusal, tmp_path):
    assert "limit of 50,000 products" in refusal(DEFAULTS + names(50_001))
    (tmp_path / "t.csv").write_text("name,demand\n" + "".join(f"p{n},1\n" for n in range(50_001)))
    assert "t.csv:50002: more than the limit of 50,000 products" in refusal(DEFAULTS + "products: t.csv")


def test_the_most_products_and_lots_load_under_the_same_cap(refusal):
    assert refusal(DEFAULTS.replace("cycles: 1", "cycles: 20") + names(50_000)) == ""


def test_lots(refusal):
    assert "limit of 1,000,000 lots" in refusal(text().replace("cycles: 3", "cycles: 1000001"))
    assert "limit of 1,000,000 lots" in refusal(DEFAULTS.replace("cycles: 1", "cycles: 9901") + names(101))


def test_later_stops(refusal):
    assert len(problem(later_stops(1000)).later_stops) == 1000
    assert "limit of 1,000 later stops" in refusal(text(later_stops(1001)))


def test_a_range_of_holidays_counts_as_its_days():
    """28 years hold 10,227 days."""
    years = [f"{year}-01-01 to {year}-12-31" for year in range(2001, 2029)]
    assert len(problem(f"calendar: {{holidays: {years[:4]}}}").clock.calendar.holidays) == 1461
    assert "limit of 10,000 items" in error_of(problem, f"calendar: {{holidays: {years}}}")


def test_a_workbook_is_refused_before_it_is_unpacked(refusal, tmp_path):
    path = tmp_path / "t.xlsx"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:  # noqa: SIM117
        with archive.open("[Content_Types].xml", "w") as part:
            part.writelines([b" " * MEGABYTE] * 200 + [b" "])
    assert "limit of 200 MB" in refusal(DEFAULTS + "products: t.xlsx")

    honest, understated = (struct.pack("<I", size) for size in (200 * MEGABYTE + 1, 100))
    path.write_bytes(path.read_bytes().replace(honest, understated))
    assert "a part of it cannot be unpacked" in refusal(DEFAULTS + "products: t.xlsx")


def test_a_flood_of_errors_ends():
    errors = errors_of(load_text, DEFAULTS + names(600).replace("name", "nmae"))
    assert len(errors) == 501
    assert errors[-1].endswith("stopped after 500 errors; there are more")
