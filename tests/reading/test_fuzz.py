"""Any input gives a result or a clean error."""

import io
import math
import zipfile
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery_cli.core.errors import InputError
from recovery_cli.core.line_hours import closures, extra_shifts
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.output.starter.files import workbook_template
from recovery_cli.output.starter.plants import ROTATION
from recovery_cli.reading.problem.checks import check
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.reading.schema import keys as schema
from recovery_cli.reading.schema import resource_keys, routing_keys
from recovery_cli.reading.values.dates import parse_moment
from recovery_cli.reading.values.numbers import parse_number
from tests.reading.problem.steps import plants
from tests.reading.samples import GEAR, entry, text

seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)

# Random characters seldom get past a parser's first step; pieces of real values do.
_DIGITS = "0 1 7 12 30 500 2026 1e9 1e-9 9e29 1e308 nan 2026-12-21 21.12. 06:00-14:00"
_WORDS = "h min m day year shift per unit kg a pm T Z UTC Mon Dec to true none gear Total << Sat all"
_SIGNS = ".,:-+/%$€²½_'\"()[]{}#&*!=;~  \n\t\xa0\0\ud800٣İ"
PIECES = [*_DIGITS.split(), *_WORDS.split(), *_SIGNS]
scraps = st.lists(st.sampled_from(PIECES), max_size=6).map("".join) | st.text(max_size=8)
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), scraps), min_size=1, max_size=3)

PLANT = text(
    entry(name="worm", line="gear", demand="2/h", holding_cost="20%/year")
    + "stopped_at: 2026-12-21 09:30\n"
    + "calendar: {days: [Mon-Fri], shifts: [06:00-22:00], holidays: [2026-12-25], timezone: Europe/Berlin}\n"
    + "limits: &limits {budget: 6,500,000}\n"
    + "depreciation: {a: 1, b: 0.5, c: 1}\n"
    + "lines: [{name: gear, cycle_time: 2 days}]\n"
    + "disruptions:\n- {product: gear, downtime: 1 h, produced: 7}\n"
    + "- {at: 2 h, line: gear, until: 22.12.2026 10:00}"
)
SECTIONS = {
    "": schema.PROBLEM,
    "products.gear.": schema.PRODUCT,
    "defaults.": schema.PRODUCT,
    "disruptions.gear.": schema.DISRUPTION,
    "lines.gear.": schema.LINE,
    "calendar.": schema.CALENDAR,
    "limits.": schema.LIMITS,
    "depreciation.": schema.DEPRECIATION,
}
BOOK = """time_unit: hour
stopped_at: 2026-12-21 09:30
calendar: {days: [Mon-Fri], shifts: [06:00-22:00], timezone: Europe/Berlin}
allow: [skip, move, overtime]
defaults: {line: gear, production_rate: 9, unit_cost: 1, price: {low: -10%, likely: 2, fuzzy: true}}
products:
- {name: gear, demand: 1, stock: 5, lot_multiple: 2, also_on: [b, {line: c, extra_cost: 1}]}
- {name: worm, reliability: 90%, rework_share: 50%, rework_rate: 4/h}
orders:
- {name: A, product: gear, quantity: 10, produced: 2, line: b}
- {name: B, product: worm, quantity: 5, release: 1 h, due: 2026-12-23, partial: false}
changeovers: [{from: gear, to: worm, time: 1 h, cost: 5, line: gear}]
lines:
- name: gear
  shifts: [06:00-14:00]
  overtime: [{when: Sat 06:00-14:00, cost: 7}, {when: 2026-12-27 06:00 to 2026-12-27 12:00, cost: 9}]
  closed: [{at: 5, length: 2}, {when: Fri 20:00-Sat 02:00}]
disruptions: [{line: gear, downtime: {samples: [1, 2 h, 7], elapsed: 1}}]
"""
NESTED = {
    "orders.B.{}={}": schema.ORDER,
    "changeovers.gear to worm.{}={}": schema.CHANGEOVER,
    "products.worm.{}={}": schema.PRODUCT,
    "lines.gear.{}={}": schema.LINE,
    "products.gear.also_on=[{{line: b, {}: {}}}]": schema.OTHER_LINE,
    "lines.b.overtime=[{{cost: 1, {}: {}}}]": schema.EXTRA_SHIFT,
    "lines.b.closed=[{{length: 1, {}: {}}}]": schema.CLOSURE,
    "products.gear.demand={{likely: 1, {}: {}}}": schema.PRODUCT.keys["demand"].kind.range_keys,
    "disruptions.b.until={{likely: 2026-12-22 10:00, {}: {}}}": schema.DISRUPTION.keys[
        "until"
    ].kind.range_keys,
}
# A value of these would be opened as a path.
TABLES = [name for name, key in schema.PROBLEM.keys.items() if getattr(key.kind, "or_path", False)]
KEYS = [prefix + key for prefix, section in SECTIONS.items() for key in section.keys if key not in TABLES]
BOOK_KEYS = [(form, key) for form, section in NESTED.items() for key in section.keys]


def edited(original, changes):
    for position, length, scrap in changes:
        start = int(position * len(original))
        original = original[:start] + scrap + original[start + length :]
    return original


def listed_loss(problem):
    instance = first_instance(problem)
    return score(instance, listed_lineup(instance)).loss


def loads_or_explains(source, file="shop.yaml", overrides=()):
    try:
        loaded = load_text(source, str(file), overrides)
    except InputError as error:
        assert error.diagnostics
        assert all(diagnostic.file and diagnostic.cause for diagnostic in error.diagnostics)
    else:
        check(loaded)
        for line in loaded.lines:
            periods = [*extra_shifts(line, loaded.clock, 100), *closures(line, loaded.clock, 100)]
            assert all(period.at >= 0 and 0 < period.length < math.inf for period in periods)
        assert math.isfinite(listed_loss(loaded))
        assert all(spread.low <= spread.likely_value <= spread.high for spread in loaded.ranges)


def test_the_plant_that_is_fuzzed_is_valid():
    assert len(load_text(PLANT).later_stops) == 1
    assert len(load_text(BOOK).ranges) == 2


@settings(seeded, max_examples=400)
@given(st.sampled_from(BOOK_KEYS), scraps)
def test_any_value_for_any_key_of_an_order_book(form_and_key, value):
    form, key = form_and_key
    loads_or_explains(BOOK, overrides=[form.format(key, value)])


OF_A_SHOP = {
    "products.soap.steps.mix": routing_keys.STEP,
    "orders.A.steps.test": routing_keys.STEP,
    "orders.A.done.mix": routing_keys.DONE,
    "crews.operators": resource_keys.CREW,
    "deliveries.PO-7": resource_keys.DELIVERY,
    "trucks.north": resource_keys.TRUCK,
    "disruptions.north": schema.DISRUPTION,
}
SHOP_KEYS = [f"{entry}.{key}" for entry, section in OF_A_SHOP.items() for key in section.keys]
SHOP_VALUES = ("0", "1", "-3 h", "", "mixers", "filler", "true", "Tue 14:00", "{bottle: 2}", "[{a: []}]")


@seeded
@given(st.lists(st.tuples(st.sampled_from(SHOP_KEYS), st.sampled_from(SHOP_VALUES)), min_size=1, max_size=2))
def test_any_value_for_any_key_of_a_shop(pairs):
    loads_or_explains(plants.PLANT, overrides=[f"{key}={value}" for key, value in pairs])


@seeded
@given(edits)
def test_any_damage_to_an_order_book(changes):
    loads_or_explains(edited(BOOK, changes))


@seeded
@given(
    st.sampled_from(["Mon-Fri 22:00-02:00", "2027-01-09 06:00-14:00", "9 Jan 2027 to 2027-01-10 06:00"]),
    st.sampled_from(["closed=[{when: %s}]", "overtime=[{cost: 1, when: %s}]"]),
    edits,
)
def test_any_damage_to_a_period(period, form, changes):
    loads_or_explains(BOOK, overrides=["lines.b." + form % edited(period, changes)])


@settings(seeded, max_examples=400)
@given(st.sampled_from(KEYS), scraps)
def test_any_value_for_any_key(key, value):
    loads_or_explains(PLANT, overrides=[f"{key}={value}"])


@seeded
@given(st.sampled_from(KEYS), edits)
def test_any_override(key, changes):
    loads_or_explains(PLANT, overrides=[edited(f"{key}=5", changes)])


@seeded
@given(edits)
def test_any_damage_to_a_problem_file(changes):
    loads_or_explains(edited(PLANT, changes))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def table_loads_or_explains(folder, name, content):
    (folder / name).write_bytes(content)
    loads_or_explains(f"time_unit: day\nrecovery_cycles: 2\nproducts: {name}", folder / "shop.yaml")


@seeded
@given(changes=edits, encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_any_damage_to_a_csv_table(folder, changes, encoding):
    table = f"{','.join(GEAR)},Setup time (min)\n{','.join(GEAR.values())},5\n"
    table_loads_or_explains(folder, "t.csv", edited(table, changes).encode(encoding, "replace"))


with zipfile.ZipFile(io.BytesIO(workbook_template(ROTATION))) as template:
    PARTS = {name: template.read(name).decode() for name in template.namelist()}


@settings(seeded, max_examples=40)
@given(changes=edits, part=st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"]))
def test_any_damage_to_a_workbook(folder, changes, part):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, xml in (PARTS | {part: edited(PARTS[part], changes)}).items():
            archive.writestr(name, xml.encode(errors="replace"))
    table_loads_or_explains(folder, "t.xlsx", content.getvalue())


@seeded
@given(scraps, st.sampled_from([".", ",", "unknown", "mixed"]))
def test_a_number_is_finite_or_refused(written, decimal):
    with suppress(ValueError):
        assert math.isfinite(parse_number(written, decimal))


@seeded
@given(st.integers(0, 10**12), st.integers(0, 4), st.sampled_from([",.", ".,", " ,", "'.", "_."]))
def test_a_formatted_number_reads_back(digits, places, marks):
    value = digits / 10**places
    written = f"{value:,.{places}f}".translate(str.maketrans(",.", marks))
    assert parse_number(written, marks[1]) == value


@seeded
@given(
    st.datetimes(datetime(1900, 1, 1), datetime(9000, 1, 1)),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S", "%a %d %b %Y %I:%M:%S %p", "%B %d, %Y %X"]),
)
def test_a_formatted_moment_reads_back(moment, form):
    assert parse_moment(moment.strftime(form)) == moment.replace(microsecond=0)
