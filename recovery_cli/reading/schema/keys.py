"""Every key of the problem file: what it holds, its range, and what it means."""

import re
from functools import lru_cache
from typing import get_args

from recovery_cli.core.clock import TIME_UNITS
from recovery_cli.core.problem import ConstraintSet, FormulationName
from recovery_cli.reading.schema.kinds import (
    LARGEST_SUM,
    YES_OR_NO,
    Amount,
    DurationOrMoment,
    Moment,
    Name,
    Parsed,
    Several,
    one_of,
)
from recovery_cli.reading.schema.sections import Defaults, Key, ListOf, Section
from recovery_cli.reading.values import dates
from recovery_cli.reading.values.quantities import (
    COUNT,
    CYCLES,
    DAYS,
    DURATION,
    HOLDING,
    MONEY,
    MONEY_RATE,
    MULTIPLE,
    PLAIN,
    RATE,
    SHARE,
    SPACE,
    UNIT_MONEY,
)
from recovery_cli.reading.values.units import TIME_WORDS

FORMAT_VERSION = 1

_SUM_OF_MONEY = Amount(MONEY, most=LARGEST_SUM)

# A rate or a reliability of 0 passes here, and is then refused with the demand beside it.
PRODUCT = Section(
    name=Key(Name(), "The product's name, kept as typed.", required=True),
    line=Key(Name(), "The line that makes it. Products on one line run in turn. Default: a line of its own."),
    demand=Key(Amount(RATE), "Good units wanted per time, such as 400/day.", required=True),
    production_rate=Key(Amount(RATE), "Units made per time, defects included, such as 100/h.", required=True),
    reliability=Key(Amount(SHARE, most=1), "The share of good units, such as 95%. Default: 100%."),
    setup_time=Key(Amount(DURATION), "Time to set up for one lot, such as 45 min. Default: 0."),
    setup_cost=Key(_SUM_OF_MONEY, "Cost of setting up for one lot.", required=True),
    unit_cost=Key(Amount(UNIT_MONEY), "Cost of each unit started.", required=True),
    price=Key(Amount(UNIT_MONEY), "Selling price of a good unit. Give this or markup."),
    markup=Key(Amount(MULTIPLE), "The price as a multiple of the unit cost, such as 1.8."),
    holding_cost=Key(
        Amount(HOLDING), "Cost of holding a unit per time, or a share of its cost: 20%/year.", required=True
    ),
    inspection_cost=Key(Amount(UNIT_MONEY), "Cost of inspecting each unit started. Default: 0."),
    rejection_cost=Key(Amount(UNIT_MONEY), "Cost of each defective unit. Default: 0."),
    backorder_cost=Key(Amount(MONEY_RATE), "Cost per unit and time late, such as 1.5/day. Default: 0."),
    lost_sale_cost=Key(Amount(UNIT_MONEY), "Cost of a unit not made, on top of its margin. Default: 0."),
    unit_space=Key(Amount(SPACE), "Storage space that one unit takes. Default: 0."),
    min_fill_rate=Key(Amount(SHARE, most=1), "The least share of the ideal output to make. Default: 0."),
    lot_size=Key(Amount(COUNT, positive=True), "The usual lot, for a product alone on its line."),
)

LINE = Section(
    name=Key(Name(), "The line, as its products name it.", required=True),
    cycle_time=Key(Amount(DURATION, positive=True), "Time for one turn of all its products."),
)

DISRUPTION = Section(
    product=Key(Name(), "First stop: the product that was being made."),
    downtime=Key(Amount(DURATION), "Working time lost, restart included, such as 9 h. Give this or until."),
    until=Key(Moment(), "The date and time at which the line runs again."),
    produced=Key(Amount(COUNT), "First stop: good units of the lot already made. Default: 0."),
    behind=Key(Amount(DURATION, signed=True), "First stop: how late the lot already was. Default: 0."),
    at=Key(DurationOrMoment(), "Later stop: working time since the first stop, or a date and time."),
    line=Key(Name(), "Later stop: the line that stopped."),
)

LIMITS = Section(
    budget=Key(_SUM_OF_MONEY, "The most to spend on production over the recovery window."),
    space=Key(Amount(SPACE, most=LARGEST_SUM), "The storage space that all lines share."),
)

DEPRECIATION = Section(
    a=Key(_SUM_OF_MONEY, "The scale of the cost a * setup_cost^-b * reliability^c per lot.", required=True),
    b=Key(Amount(PLAIN), "The exponent of the setup cost.", required=True),
    c=Key(Amount(PLAIN), "The exponent of the reliability.", required=True),
)

CALENDAR = Section(
    days=Key(
        Several(dates.parse_weekdays, "[,;/&]| and "), "Working days, such as [Mon-Fri]. Default: every day."
    ),
    shifts=Key(Several(dates.parse_shift), "Such as [06:00-14:00, 22:00-06:00]. Default: all day."),
    holidays=Key(
        Several(dates.parse_dates, continued_by=r" ?[0-9]{4}(?: .*)?"),
        "Dates on which no shift starts, or ranges: 2026-12-24 to 2026-12-31.",
    ),
    timezone=Key(Parsed(dates.parse_zone), "Such as Europe/Berlin, so that clock changes count."),
    days_per_year=Key(Amount(DAYS, positive=True, most=366), "Default: 365 * working days / 7."),
)

PROBLEM = Section(
    version=Key(Amount(PLAIN, positive=True, whole=True), f"The version of this format: {FORMAT_VERSION}."),
    name=Key(Name(), "A title for the plan. Default: the file's name."),
    currency=Key(Name(), "The label for money. Default: the sign on the file's amounts, else $."),
    time_unit=Key(
        one_of(*TIME_UNITS, also=TIME_WORDS), "A number without a unit is in, or per, this.", required=True
    ),
    recovery_cycles=Key(
        Amount(CYCLES, positive=True, whole=True), "Cycles in which to get back on schedule.", required=True
    ),
    formulation=Key(one_of(*get_args(FormulationName)), "The model to use. Default: operational."),
    constraints=Key(one_of(*get_args(ConstraintSet)), "The published formulation's set. Default: all."),
    whole_units=Key(YES_OR_NO, "False for goods made by weight or volume. Default: true."),
    decimal=Key(one_of(".", ",", also={"point": ".", "dot": ".", "comma": ","}), "Settles 1,500 and 1.500."),
    stopped_at=Key(Parsed(dates.parse_moment), "The date and time of the first stop: 2026-12-21 09:30."),
    calendar=Key(CALENDAR, "When the plant works. Default: always."),
    limits=Key(LIMITS, "Resources that all lines share."),
    depreciation=Key(DEPRECIATION, "An optional cost of interest and depreciation per lot."),
    defaults=Key(Defaults(PRODUCT), "Values for every product that gives none of its own."),
    lines=Key(ListOf(LINE), "Lines whose cycle is fixed."),
    products=Key(ListOf(PRODUCT, or_path=True), "A list, or the path of a CSV or XLSX table.", required=True),
    disruptions=Key(ListOf(DISRUPTION), "The first stop, one entry a line, and any later stops."),
)


def squashed(text: str) -> str:
    return re.sub(r"[\s_-]", "", text).casefold()


_SPELLINGS = {
    squashed(key): key
    for section in (PROBLEM, PRODUCT, LINE, DISRUPTION, LIMITS, DEPRECIATION, CALENDAR)
    for key in section.keys
}


@lru_cache(maxsize=256)
def canonical(key: str) -> str:
    """`Setup Cost` and `setup-cost` are `setup_cost`. An unknown key stays as typed."""
    return _SPELLINGS.get(squashed(key), key)
