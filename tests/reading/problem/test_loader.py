"""The problem file as a whole: encodings, YAML, keys and defaults."""

import io
import pickle
from pathlib import Path

import pytest

from recovery_cli.reading.problem.loader import load, load_text
from tests.reading.samples import entry, error, error_of, errors_of, problem, product, text

ROOT = Path(__file__).parents[3]
EXAMPLES = sorted((ROOT / "configs").rglob("*.yaml"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_loads_without_a_warning_and_pickles(path):
    loaded = load(path)
    loaded.clock.moment(1)
    assert ["the likely value is used" in warning for warning in loaded.warnings] == [True] * bool(
        loaded.ranges
    )
    assert pickle.loads(pickle.dumps(loaded)) == loaded


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_paper_examples_hold_the_papers_data(number):
    example = load(ROOT / f"configs/paper/instance{number}.yaml")
    case = load(ROOT / f"tests/cases/paper-example3-instance{number}.yaml")
    for field in ("products", "stops", "budget", "space", "depreciation", "formulation", "constraints"):
        assert getattr(example, field) == getattr(case, field)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\t\n", " \t\r\n\t\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    path = tmp_path / "shop.yaml"
    path.write_bytes(text(name="Größe Ø12", price="25 €").replace("\n", newline).encode(encoding))
    loaded = load(path)
    assert loaded.products == (product(name="Größe Ø12"),)
    assert (loaded.name, loaded.currency, loaded.inputs) == ("shop", "€", (str(path),))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"# nothing yet\n---\n", "the file is empty"),
        (b"name,demand\ngear,4\n", ":1: expected keys such as time_unit"),
        (b"- a\n", "holds a list"),
        (b"a: 1\nname: " + "Шестерня".encode("cp1251"), ":2: is not text in UTF-8"),
        ("name: Fräse".encode() + b"\xe9", ":1: is not text in UTF-8"),
        (b"PK\x03\x04", "is a workbook"),
        (b"name: shop\ntime_unit: day\0", ":2: is not text"),
        (b"name: shop\nlimits: \x07", ":2: holds"),
        ("name: 齿轮齿轮\nlimits:\n\tbudget: 5\n".encode(), ":3: is indented with a tab"),
        (b"products:\n  - name: a\n\t demand: 5\n", ":3: is indented with a tab"),
        (b"name: shop\nlimits: {budget: 5\nlines: []", ":3: broken YAML"),
        (b"name: a\n---\nname: b", ":3: a second YAML document"),
        (b"name: !!python/object/apply:os.getcwd []", "is not supported"),
        (b"limits: &loop {budget: *loop}", "no complete anchor"),
        (b"? [a]\n: 1", "a key must be plain text"),
        (b"<<: text", "merges a mapping"),
        (b"version: 2\nfuture_key: 1", ":1: version: version 2 is newer"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(tmp_path, content, cause):
    path = tmp_path / "shop.yaml"
    path.write_bytes(content)
    message = error_of(load, path)
    assert message.startswith(str(path))
    assert cause in message


def test_a_path_that_is_no_problem_file(tmp_path):
    (tmp_path / "products.csv").write_text("name,demand")
    assert error_of(load, tmp_path / "absent.yaml").endswith("absent.yaml: no such file")
    assert error_of(load, tmp_path).endswith("is a directory, not a file")
    assert "give the YAML problem file" in error_of(load, tmp_path / "products.csv")


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text().encode("utf-16"))))
    loaded = load("-")
    assert (loaded.name, loaded.products, loaded.inputs) == ("standard input", (product(),), ())


@pytest.mark.parametrize("key", ["Setup Cost", "setup-cost", "SETUP_COST", "setupCost"])
def test_a_key_in_any_spelling(key):
    assert product(setup_cost=None, **{key: 70}).setup_cost == 70


def test_a_choice_in_any_spelling():
    loaded = problem("formulation: Operational\nwhole_units: No", time_unit="Days")
    assert (loaded.formulation, loaded.time_unit, loaded.whole_units) == ("operational", "day", False)
    assert error("formulation: publish").endswith('unknown value "publish"; did you mean "published"?')


def test_an_unknown_key_gets_the_nearest_one():
    assert error(setup_cost=None, setup_costs=50) == (
        'shop.yaml:10: products[gear]: unknown key "setup_costs"; did you mean "setup_cost"?'
    )


def test_a_repeat_names_both_places():
    assert error(**{"Unit Cost": 9}) == 'shop.yaml:11: key "unit_cost" is given twice, on lines 8 and 11'
    assert (
        error(entry())
        == 'shop.yaml:11: products[gear].name: "gear" is listed twice; the first is at shop.yaml:4'
    )
    assert "listed twice" in error("lines: [{name: gear}, {name: gear}]")


def test_names_that_are_equal_only_as_numbers_differ():
    assert [item.name for item in problem(entry(name="7"), name="007").products] == ["007", "7"]


def test_every_fault_is_reported_at_once_in_file_order():
    broken = text(
        entry(name="worm", demand=2400, price="cheap")
        + entry(name="pin", production_rate="fast")
        + "limits: {budgte: 5}\n"
        + "disruptions:\n"
        + "- {product: gear, produced: 1200, downtime: -1}\n"
        + "- {product: wurm, downtime: 1}\n"
        + "- {product: pin, produced: 99999, downtime: 1}"
    ).replace("recovery_cycles: 3", "recovery_cycles: 2.5")
    found = [message.split(": ")[:2] for message in errors_of(load_text, broken, "shop.yaml")]
    assert found == [
        ["shop.yaml:2", "recovery_cycles"],
        ["shop.yaml:12", "products[worm].demand"],
        ["shop.yaml:16", "products[worm].price"],
        ["shop.yaml:20", "products[pin].production_rate"],
        ["shop.yaml:25", "limits"],
        ["shop.yaml:27", "disruptions[gear].downtime"],
        ["shop.yaml:27", "disruptions[gear].produced"],
        ["shop.yaml:28", "disruptions[wurm].product"],
    ]


def test_a_bad_time_unit_does_not_make_good_values_look_wrong():
    assert "time_unit" in error(time_unit="fortnight", production_rate="50/h", holding_cost="20%/year")


def test_required_keys():
    missing = errors_of(load_text, "name: shop", "shop.yaml")
    assert missing == [
        f"shop.yaml:1: {key}: is required but missing" for key in ("time_unit", "recovery_cycles", "products")
    ]
    assert "products[1].name: is required" in error(name=None)
    assert "give a price or a markup" in error(price=None)
    assert "give price or markup, not both" in error(markup=2)
    assert "depreciation.c: is required" in error("depreciation: {a: 1, b: 1}")


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("limits: 5", "must be a mapping"),
        ("disruptions: {product: gear}", "must be a list"),
        ("disruptions: [gear]", "disruptions[1]: must be a mapping"),
        ("name: [a]", "must be a single value"),
    ],
)
def test_a_value_of_the_wrong_shape(rest, cause):
    assert cause in error(rest)


def test_a_products_own_value_beats_the_default():
    loaded = problem(
        entry(name="worm", price=None) + entry(name="pin", price=None, markup=3, reliability=1) + ""
        "defaults: {markup: 2, reliability: 0.9}"
    )
    assert [(item.price, item.markup, item.reliability) for item in loaded.products] == [
        (25, None, 0.9),
        (20, 2, 0.9),
        (30, 3, 1),
    ]
    assert product("defaults: {price: 99}", price=None, markup=3).price == 30


def test_a_faulty_default_is_reported_once():
    assert error(entry(name="worm") + "defaults: {reliability: 95}").startswith("shop.yaml:18: defaults.")


def test_aliases_and_merges():
    merged = text("  - {<<: *gear, name: worm, demand: 300}").replace("- name", "- &gear\n    name")
    gear, worm = load_text(merged).products
    assert (gear.demand, worm.demand, worm.price, worm.line) == (400, 300, 25, "worm")
