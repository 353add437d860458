"""Numbers, money, durations, rates and names as people type them."""

import pytest

from tests.reading.samples import entry, error, problem, product


def budget(written, rest="", **changes):
    return problem(f"limits:\n  budget: {written}\n{rest}", **changes).budget


def downtime_in_hours(written):
    return problem(f"disruptions:\n- product: gear\n  downtime: {written}").stops[0].downtime * 24


@pytest.mark.parametrize(
    ("written", "value"),
    [
        *((form, 6_500_000) for form in ("6.5e6", "6.5E+06", "6,500,000", "6 500 000", "6.500.000")),
        *((form, 6_500_000) for form in ("6_500_000", "6'500'000", "6\u202f500\u202f000", "65,00,000")),
        *((form, 40) for form in ("$40", "40 €", "€ 40", "40€", "USD 40", "40 chf", "Rs. 40", "40,- €")),
        *((form, 40) for form in ("+40", "040", "40.", "４０", '"40"', "R$40", "CHF 40.–", "!!str 40")),
        *((form, 1234.5) for form in ("1.234,5", "1,234.5", "1 234,5", "1234,500", "$1,234.50")),
        ("5e-5", 0.00005),
        ("12,5", 12.5),
        ("0,500", 0.5),
        (".5", 0.5),
        ("1.500", 1.5),
        ("2.854", 2.854),
    ],
)
def test_a_number_in_any_spelling(written, value):
    assert budget(written) == value


@pytest.mark.parametrize(
    "written",
    [
        *("true", ".nan", ".inf", "nan", "Infinity", "-5", "-$5", "$-5", "(5)", "1e999", "1e-999", "1e200"),
        *("1e-200", "1,23,4", "1.2.3", "12 5", "1,234.567,8", "40k", "1.5M", "50¢", "10²", "1½", "0x10"),
        *("5-6", "1/2", "[1,000]", "{a: 1}", "50%", "5/day", "4 h", "9" * 300),
    ],
)
def test_what_is_no_amount_of_money_is_refused_at_its_line(written):
    assert error(unit_cost=written).startswith("shop.yaml:8: products[gear].unit_cost: ")


def test_a_blank_is_an_error_only_where_there_is_no_default():
    assert error(demand="") == "shop.yaml:5: products[gear].demand: has no value"
    assert product(reliability="", setup_time="~").reliability == 1
    assert product("defaults: {demand: 300}", demand="").demand == 300


@pytest.mark.parametrize(
    ("written", "holding_cost", "rest", "value"),
    [
        ("1,500", "0.1", "", 1500),
        ("1,500", "0,1", "", 1.5),
        ("1.500", "0,1", "", 1500),
        ("1.500", "1", "", 1.5),
        ("1.500", "1", "  space: 6.500.000", 1500),
        ("1,500", "1", "  space: 6,500,000", 1500),
        ("1,500", "1", 'decimal: "."', 1500),
        ("1,500", "1", "decimal: ,", 1.5),
        ("1.500", "0.1", 'decimal: ","', 1500),
    ],
)
def test_three_digits_after_a_mark_are_settled_by_the_file(written, holding_cost, rest, value):
    assert budget(written, rest, holding_cost=holding_cost) == value


def test_three_digits_after_a_mark_are_not_guessed():
    assert '"1,500" is ambiguous: 1500 or 1.5?' in error(setup_cost="1,500", holding_cost="1")
    assert '"1.500" is ambiguous' in error(setup_cost="1.500", holding_cost="0,1", price="25.5")
    assert "has a decimal comma" in error("decimal: .", setup_cost="12,5")


def test_names_and_dates_say_nothing_about_the_decimal_mark():
    later = "stopped_at: 21.12.2026 09:30\ndisruptions: [{at: 22.12.2026 10:00, line: '1,5', downtime: 1}]"
    assert product(later, name="1,5", unit_cost="1.500", holding_cost="1").unit_cost == 1.5


@pytest.mark.parametrize(
    ("written", "value"),
    [("6,500,000", 6_500_000), ("6,000,000", 6e6), ("12,5", 12.5), ("1,200.5 €", 1200.5)],
)
def test_commas_inside_braces_do_not_cut_a_number_short(written, value):
    limited = problem(f"limits: {{budget: {written}, space: 7}}")
    assert (limited.budget, limited.space) == (value, 7)


def test_a_comma_and_a_space_inside_braces_is_an_error():
    assert "a comma splits the value" in error("limits: {budget: 6, 500}")


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        *((form, 1.5) for form in ("90 min", "1.5h", "1,5 h", "1h30m", "1h30", "1:30", "01:30:00", "1:30 h")),
        *((form, 1.5) for form in ("1 hour and 30 minutes", "1 HR. 30 MINS", "5400 s", "89m60s")),
        *((form, 28) for form in ("1 day 4 h", "1d4h", "1 day, 4 hours", "28:00")),
        *((form, 48) for form in ("2 Days", "2", "2 working days")),
        ("0.333333333333 h", 0.333333333333),
        ("45 min per setup", 0.75),
        ("1 business day", 24),
        ("1 quarter", 2190),
        ("1 week", 168),
        ("1 month", 730),
        ("0.002 years", 17.52),
    ],
)
def test_a_duration_in_any_spelling(written, hours):
    assert downtime_in_hours(written) == pytest.approx(hours, rel=1e-13)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("5 m", "ambiguous"),
        ("1 day 5 m", "ambiguous"),
        ("400/day", "wrong kind of unit"),
        ("$5", "wrong kind of unit"),
        ("3 fortnights", 'unknown unit "fortnights"'),
        ("4 h 1 day", "longest to the shortest"),
        ("1 day 4", "incomplete"),
        ("1:75", "is not a number"),
        ("-2 h", "must not be negative"),
        ("1 shift", "calendar.shifts"),
    ],
)
def test_a_doubtful_duration_is_refused(written, cause):
    assert cause in error(setup_time=written)


def test_a_line_may_be_ahead():
    stop = problem("disruptions: [{product: gear, downtime: 0, behind: -1 day 12 h}]").stops[0]
    assert stop.behind == -1.5


@pytest.mark.parametrize(
    "written",
    [
        *("480/day", "480 per day", "480 a day", "480 Units / Day", "20 units/h", "20 pcs per hour"),
        *("160/8 h", "3,360/week", "480 daily", "175,200 p.a.", "14,600/month"),
        *("480 EA/day", "20 uph", "43,800 per quarter", "175200/a"),
    ],
)
def test_a_rate_in_any_spelling(written):
    assert product(demand=written).demand == pytest.approx(480)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("2 dozen/day", 'unknown unit "dozen"'),
        ("400/fortnight", 'unknown unit "fortnight"'),
        ("400/m", "ambiguous"),
        ("400 * 100", "unknown unit"),
        ("3 h", "wrong kind of unit"),
        ("36 s/unit/day", "wrong kind of unit"),
        ("0 s/unit", "must be above 0"),
        ("$400/day", "wrong kind of unit"),
        ("400/day/week", "two periods"),
        ("400/0 h", "a period cannot be"),
    ],
)
def test_a_doubtful_rate_is_refused(written, cause):
    assert cause in error(demand=written)


def test_goods_by_weight_take_one_unit_a_product():
    bulk = "whole_units: false\n"
    loaded = problem(entry(name="oil", demand="300 l/day") + bulk, demand="2800 kg/week", price="$25/kg")
    assert [(item.demand, item.price) for item in loaded.products] == [(400, 25), (300, 25)]
    assert "is in litres, but the product is measured in kg" in error(bulk, demand="4 kg/day", price="$9/l")
    assert "is in t, but" in error(bulk, demand="400 kg/day", production_rate="1 t/day")
    assert "measured in kg" in error(bulk + "defaults: {lost_sale_cost: 1/kg}", demand="4 t/day")
    stop = "disruptions: [{product: gear, downtime: 1, produced: 0.5 t}]"
    assert problem(bulk + stop, demand="400 kg/day").stops[0].produced == 500
    assert "set whole_units: false" in error(demand="400 kg/day")


@pytest.mark.parametrize(
    ("key", "written", "value"),
    [
        ("price", "$2500 per 100", 25),
        ("price", "25000/1000 pcs", 25),
        ("price", "25000 per 1,000", 25),
        ("price", "25000 per thousand", 25),
        ("price", "Rs.25", 25),
        ("price", "25 Ft", 25),
        ("holding_cost", "$10 per 100 per day", 0.1),
        ("production_rate", "1.2 min/pc", 1200),
        ("production_rate", "72 seconds per piece", 1200),
        ("production_rate", "2 h per 100 pcs", 1200),
    ],
)
def test_an_amount_for_many_units_or_a_time_for_one(key, written, value):
    assert getattr(product(**{key: written}), key) == pytest.approx(value)


@pytest.mark.parametrize(("written", "per_kg"), [("25000/t", 25), ("2500 per 100 kg", 25), ("0.025/g", 25)])
def test_a_price_is_converted_to_the_unit_of_the_demand(written, per_kg):
    assert product("whole_units: false", demand="400 kg/day", price=written).price == pytest.approx(per_kg)


def test_a_product_is_counted_in_one_kind_of_pack():
    assert product(demand="400 cases/day", price="$25/case", unit_cost="$10/unit").price == 25
    assert "is in bottles, but" in error(demand="400 cases/day", production_rate="1000 bottles/day")
    assert "is in pieces, but" in error(demand="400 cases/day", price="$25/pc")
    assert "is in cartons, but" in error(demand="400 pcs/day", price="$25/carton")


def test_rupees_are_one_currency():
    loaded = problem(price="Rs. 25", unit_cost="₹10", setup_cost="50 INR")
    assert (loaded.currency, loaded.warnings) == ("₹", ())


@pytest.mark.parametrize("written", ["73% of unit cost per year", "73 %/a", "$7.30 per unit year"])
def test_a_holding_cost_in_any_spelling(written):
    assert product(holding_cost=written).holding_cost == pytest.approx(0.02)


def test_none_is_no_value_except_in_a_name():
    loaded = problem("limits: none\ndisruptions: None", name="None", line="none", lot_size="none")
    gear = loaded.products[0]
    assert (loaded.budget, loaded.stops, gear.lot_size) == (None, (), None)
    assert (gear.name, gear.line, product(line="null").line) == ("None", "none", "gear")


def test_a_count_may_name_what_it_counts():
    assert problem(overrides=["recovery_cycles=5 cycles"]).recovery_cycles == 5


def test_a_name_that_a_number_sign_cuts_short_is_a_warning():
    (warning,) = problem(name="齿轮", line="press #2").warnings
    assert warning.startswith('shop.yaml:11: line: "#2" is read as a comment')
    assert problem(line="press # 2 of them").warnings == ()
    assert product(line='"press #2"').line == "press #2"


def test_costs_per_time():
    gear = product(holding_cost="0.73/year", backorder_cost="$2/unit/h")
    assert (gear.holding_cost, gear.backorder_cost) == pytest.approx((0.002, 48))


def test_a_percentage_holding_cost_is_a_share_of_each_products_unit_cost():
    gear = product("defaults: {holding_cost: 73%/year}", holding_cost=None)
    assert (gear.holding_share, gear.holding_cost) == pytest.approx((0.002, 0.02))


def test_a_percentage_is_not_guessed_at():
    assert "20%/year" in error(holding_cost="20%")
    assert "1.8 for 80% on top" in error(price=None, markup="80%")
    assert error(reliability="95").endswith('did you mean "95%"?')
    assert "at most 1, or 100%" in error(reliability="120%")


@pytest.mark.parametrize("written", ["95%", "95 %", "0.95", "0,95", "95 percent"])
def test_a_share(written):
    assert product(reliability=written).reliability == 0.95


def test_the_currency_follows_the_amounts_unless_it_is_given():
    assert problem().currency == "$"
    assert problem(price="25 €", unit_cost="EUR 10").currency == "€"
    declared = problem("currency: Taler", price="25 Taler")
    assert (declared.currency, declared.warnings) == ("Taler", ())
    assert "no exchange rate" in problem(price="25 €", unit_cost="$10").warnings[0]


def test_space_has_one_unit():
    assert problem("limits: {space: 90 m²}", unit_space="1.5 m2").space == 90
    assert problem("limits: {space: 90 square feet}", unit_space="1.5 sq. ft.").space == 90
    assert "use one unit" in error("limits: {space: 90 pallets}", unit_space="1.5 m2")


@pytest.mark.parametrize(
    "name",
    [
        "007",
        "NO",
        "null",
        "1.10",
        "1e3",
        "Zahnrad Ø12",
        "齿轮",
        "gear [m8]",
        "A:100:B",
        "=1+1",
        "<b>x</b>",
        "22:00",
    ],
)
def test_a_name_is_kept_as_typed(name):
    stopped = problem(f"disruptions:\n- product: {name}\n  downtime: 1", name=name)
    assert stopped.products[0].name == stopped.products[0].line == stopped.stops[0].product == name


def test_a_name_cannot_command_the_terminal():
    message = error(name=r'"a\e[2J"')
    assert "control character" in message
    assert "\x1b" not in message


def test_only_a_sum_may_pass_what_the_solvers_take_for_infinity():
    assert "too large to compute with" in error(price="1e20")
    assert budget("1e20") == 1e20


@pytest.mark.parametrize("size", [0.001, 1e9])
def test_very_small_and_very_large_values_load(size):
    gear = product(demand=size, production_rate=2 * size, setup_cost=size, holding_cost=1 / size, price=size)
    assert (gear.demand, gear.holding_cost) == (size, 1 / size)
