"""Every key of the problem file: what it holds, its range, and what it means."""

from collections.abc import Iterator
from functools import lru_cache
from typing import get_args

from recovery_cli.core.clock import TIME_UNITS
from recovery_cli.core.problem import ConstraintSet, FormulationName
from recovery_cli.reading.schema.by_name import OF_MATERIAL, PEOPLE, Names, Progress
from recovery_cli.reading.schema.calendar_keys import CALENDAR
from recovery_cli.reading.schema.hints import squashed as squashed
from recovery_cli.reading.schema.kinds import (
    LARGEST_SUM,
    SUM_OF_MONEY,
    YES_OR_NO,
    Amount,
    Kind,
    Levers,
    Name,
    Parsed,
    one_of,
)
from recovery_cli.reading.schema.moments import ANY_TIME, DurationOrMoment, Moment, When
from recovery_cli.reading.schema.range_keys import Uncertain, UncertainAmount, UncertainMoment
from recovery_cli.reading.schema.resource_keys import CREW, MATERIAL, TRUCK
from recovery_cli.reading.schema.routing_keys import OTHER_LINE as OTHER_LINE
from recovery_cli.reading.schema.routing_keys import PROGRESS, STEP, STEP_ONLY
from recovery_cli.reading.schema.row_keys import DELIVERY_ROW, ROUTING_ROW, operation_row
from recovery_cli.reading.schema.sections import Defaults, Key, ListOf, NamesOrEntries, Section
from recovery_cli.reading.values import dates
from recovery_cli.reading.values.quantities import (
    COUNT,
    CYCLES,
    DURATION,
    HEADS,
    HOLDING,
    MONEY_RATE,
    MULTIPLE,
    PLAIN,
    RATE,
    SHARE,
    SPACE,
    UNIT_MONEY,
)
from recovery_cli.reading.values.unit_words import TIME_WORDS

FORMAT_VERSION = 1
ALL_LINES = "all"
"""As the line of a stop, unless a line has that name."""

_DEADLINE = DurationOrMoment(signed=True, moment=Moment(may_be_past=True, day_ends=True))
_START = DurationOrMoment(moment=Moment(may_be_past=True))

# A rate or a reliability of 0 passes here, and is then refused with the demand beside it.
PRODUCT = Section(
    name=Key(Name(), "The product's name, kept as typed.", required=True),
    line=Key(Name(), "The line that makes it. Products on one line run in turn. Default: a line of its own."),
    demand=Key(UncertainAmount(RATE), "Good units wanted per time, such as 400/day.", required=True),
    production_rate=Key(Amount(RATE), "Units made per time, defects included, such as 100/h.", required=True),
    reliability=Key(UncertainAmount(SHARE, most=1), "The share of good units, such as 95%. Default: 100%."),
    setup_time=Key(Amount(DURATION), "Time to set up for one lot, such as 45 min. Default: 0."),
    setup_cost=Key(
        SUM_OF_MONEY, "Cost of setting up for one lot. Needed in a rotation. Default: 0.", required=True
    ),
    unit_cost=Key(Amount(UNIT_MONEY), "Cost of each unit started.", required=True),
    price=Key(UncertainAmount(UNIT_MONEY), "Selling price of a good unit. Give this or markup."),
    markup=Key(Amount(MULTIPLE), "The price as a multiple of the unit cost, such as 1.8."),
    holding_cost=Key(
        Amount(HOLDING),
        "Money per unit and time, or a share of its cost: 20%/year. Needed in a rotation. Default: 0.",
        required=True,
    ),
    inspection_cost=Key(Amount(UNIT_MONEY), "Cost of inspecting each unit started. Default: 0."),
    rejection_cost=Key(Amount(UNIT_MONEY), "Cost of each defective unit. Default: 0."),
    backorder_cost=Key(
        UncertainAmount(MONEY_RATE), "Cost per unit and time late, such as 1.5/day. Default: 0."
    ),
    lost_sale_cost=Key(
        UncertainAmount(UNIT_MONEY), "Cost of a unit not made, on top of its margin. Default: 0."
    ),
    unit_space=Key(Amount(SPACE), "Storage space that one unit takes. Default: 0."),
    min_fill_rate=Key(Amount(SHARE, most=1), "The least share of the ideal output to make. Default: 0."),
    lot_size=Key(
        Amount(COUNT, positive=True),
        "The usual lot, for a product alone on its line. Default: it follows from the line's cycle.",
    ),
    stock=Key(Amount(COUNT), "Good units in store at the stop, which serve the demand. Default: no store."),
    min_lot=Key(Amount(COUNT), "The least run worth making. Default: 0."),
    lot_multiple=Key(
        Amount(COUNT, positive=True), "The pallet, tank or batch in which it is made. Default: any amount."
    ),
    also_on=Key(NamesOrEntries(OTHER_LINE), "Other lines that can make it: press 2, press 3. Default: none."),
    one_tool=Key(YES_OR_NO, "True if it cannot be set up or run on two lines at once. Default: false."),
    rework_share=Key(Amount(SHARE, most=1), "The share of its defects that is mended. Default: 0."),
    rework_rate=Key(Amount(RATE, positive=True), "Units mended per time. Default: it takes no line time."),
    rework_cost=Key(Amount(UNIT_MONEY), "Cost of mending one unit. Default: 0."),
    family=Key(Name(), "Such as a colour or an allergen, by which changeovers may name it."),
    steps=Key(ListOf(STEP), "With orders: what it goes through, in order. Default: it is its own one step."),
    **STEP_ONLY,
)
NEEDED_WITH_ORDERS = ("name", "production_rate", "unit_cost")
"""The required keys of a product where orders replace the rotation."""

ORDER = Section(
    name=Key(Name(), "The order's name or number, kept as typed.", required=True),
    product=Key(Name(), "The product to make.", required=True),
    quantity=Key(Amount(COUNT, positive=True), "Good units ordered.", required=True),
    line=Key(Name(), "Its home line, which may be one under also_on. Default: the product's."),
    release=Key(ANY_TIME, "The earliest start: a date, or time since the stop. Default: 0."),
    due=Key(
        _DEADLINE,
        "A date, or time since the stop. Default: when the listed plan ends it, or its stock runs out.",
    ),
    produced=Key(Amount(COUNT), "Good units already made. Default: 0."),
    price=Key(Amount(UNIT_MONEY), "Selling price of a good unit. Default: the product's."),
    backorder_cost=Key(Amount(MONEY_RATE), "Cost per unit and time late. Default: the product's."),
    lost_sale_cost=Key(Amount(UNIT_MONEY), "Cost of a unit not made. Default: the product's."),
    min_fill_rate=Key(Amount(SHARE, most=1), "The least share of it to make. Default: the product's."),
    partial=Key(YES_OR_NO, "False if it is made in full in one run, or not at all. Default: true."),
    steps=Key(ListOf(STEP), "Its own steps. Default: its product's."),
    done=Key(PROGRESS, "The good units that each step has finished, such as {mix: 8000}."),
    after=Key(Names(), "Orders that must be complete before it starts, such as the parts of an assembly."),
    truck=Key(Name(), "The truck that takes it. Default: it ships as soon as it is made."),
    customer=Key(Name(), "Who it is for. It is shown wherever its date is."),
    firm=Key(YES_OR_NO, "True if it is made in full, and its date comes before money. Default: false."),
)

OPERATION = operation_row(ORDER)

CHANGEOVER = Section(
    **{
        "from": Key(Name(), "The product or family that the line is set up for, or * for any.", required=True)
    },
    to=Key(Name(), "The product or family that it changes to, or * for any.", required=True),
    time=Key(Amount(DURATION), "How long that takes. Default: the second product's setup_time."),
    cost=Key(SUM_OF_MONEY, "What that costs. Default: the second product's setup_cost."),
    line=Key(Name(), "The line or group on which this holds. Default: every line."),
    forbidden=Key(YES_OR_NO, "True if the one must never follow the other. Default: false."),
)

EXTRA_SHIFT = Section(
    when=Key(When(), "Such as 2027-01-09 06:00-14:00, or Sat 06:00-14:00. Give this, or at and length."),
    at=Key(_START, "The working time since the stop at which it is put in, or a date and time."),
    length=Key(Amount(DURATION, positive=True), "How long it is, such as 8 h."),
    cost=Key(SUM_OF_MONEY, "What the whole shift costs.", required=True),
)

CLOSURE = Section(
    when=Key(When(), "Such as 2027-01-12 06:00-10:00, or Fri 12:00-14:00. Give this, or at and length."),
    at=Key(_START, "When it starts: the working time since the stop, or a date and time."),
    length=Key(Amount(DURATION, positive=True), "The working time that it takes, such as 4 h."),
)

LINE = Section(
    name=Key(Name(), "The line, as its products name it.", required=True),
    cycle_time=Key(Amount(DURATION, positive=True), "Time for one turn of all its products."),
    overtime=Key(ListOf(EXTRA_SHIFT), "Extra shifts on offer."),
    closed=Key(ListOf(CLOSURE), "Known times when it cannot run."),
    shifts=Key(CALENDAR.keys["shifts"].kind, "Its own shifts, within the plant's. Default: the plant's."),
    allow=Key(Levers(), "The levers for its own jobs and shifts. Default: the file's."),
    set_up_for=Key(Name(), "With orders: the product that it is set up for."),
    group=Key(Name(), "With orders: its work centre. Any line of a group can do a step that names it."),
    crew=Key(PEOPLE, "With orders: the people needed by steps that name none. Default: nobody."),
    setup_crew=Key(PEOPLE, "The same for their setups, if they differ. Default: the crew."),
)

DISRUPTION = Section(
    product=Key(Name(), "First stop: the product that was being made."),
    downtime=Key(
        UncertainAmount(DURATION), "Working time lost, restart included, such as 9 h. Give this or until."
    ),
    until=Key(UncertainMoment(), "The date and time at which the line runs again."),
    produced=Key(Amount(COUNT), "First stop: good units of the lot already made. Default: 0."),
    behind=Key(Amount(DURATION, signed=True), "First stop: how late the lot already was. Default: 0."),
    at=Key(DurationOrMoment(), "Later stop: working time since the first stop, or a date and time."),
    line=Key(Name(), "Later stop, or any stop with orders: the line or group that stopped. Or all."),
    delivery=Key(Name(), "The delivery that comes at until, or short."),
    quantity=Key(OF_MATERIAL, "With delivery: how much comes. Default: as agreed."),
    crew=Key(Name(), "The crew that is short of people."),
    people=Key(Amount(HEADS), "With crew: the most who are at work, such as 0 in a strike."),
    truck=Key(Name(), "The truck whose departures before until are cancelled."),
    leaves=Key(YES_OR_NO, "With truck: true if one leaves at until. Default: false."),
)

OWN_KEY = {"delivery": "quantity", "crew": "people", "truck": "leaves"}
"""Of each kind of disruption that stops no line."""

LIMITS = Section(
    budget=Key(SUM_OF_MONEY, "The most to spend on production over the recovery window."),
    space=Key(Amount(SPACE, most=LARGEST_SUM), "The storage space that all lines share."),
)

DEPRECIATION = Section(
    a=Key(SUM_OF_MONEY, "The scale of the cost a * setup_cost^-b * reliability^c per lot.", required=True),
    b=Key(Amount(PLAIN), "The exponent of the setup cost.", required=True),
    c=Key(Amount(PLAIN), "The exponent of the reliability.", required=True),
)

PROBLEM = Section(
    version=Key(Amount(PLAIN, positive=True, whole=True), f"The version of this format: {FORMAT_VERSION}."),
    name=Key(Name(), "A title for the plan. Default: the file's name."),
    currency=Key(Name(), "The label for money. Default: the sign on the file's amounts, else $."),
    time_unit=Key(
        one_of(*TIME_UNITS, also=TIME_WORDS), "A number without a unit is in, or per, this.", required=True
    ),
    recovery_cycles=Key(
        Amount(CYCLES, positive=True, whole=True), "Cycles in which to get back on schedule. Not with orders."
    ),
    allow=Key(Levers(), "Any of skip, reorder, split, move and overtime; or all. Default: no lever."),
    change_cost=Key(SUM_OF_MONEY, "Cost of each run that follows another job than before. Default: 0."),
    ship_made_units=Key(YES_OR_NO, "True if what was made before the stop ships at once. Default: false."),
    since=Key(Parsed(str), "With orders: the path of the issued plan, which the new one starts from."),
    freeze=Key(Amount(DURATION), "Runs that are set up within this time stay as they are. Default: 0."),
    open_lines=Key(Names(), "Lines on which levers act whatever has stopped; or all. Default: no more."),
    use_stock=Key(YES_OR_NO, "True if stock serves the orders that have a due time. Default: false."),
    formulation=Key(one_of(*get_args(FormulationName)), "The model to use. Default: operational."),
    constraints=Key(one_of(*get_args(ConstraintSet)), "The published formulation's set. Default: all."),
    whole_units=Key(YES_OR_NO, "False for goods made by weight or volume. Default: true."),
    decimal=Key(one_of(".", ",", also={"point": ".", "dot": ".", "comma": ","}), "Settles 1,500 and 1.500."),
    stopped_at=Key(Parsed(dates.parse_moment), "The date and time of the first stop: 2026-12-21 09:30."),
    calendar=Key(CALENDAR, "When the plant works. Default: it never stops."),
    limits=Key(LIMITS, "Resources that all lines share."),
    depreciation=Key(DEPRECIATION, "An optional cost of interest and depreciation per lot."),
    defaults=Key(Defaults(PRODUCT), "Values for every product that gives none of its own."),
    lines=Key(ListOf(LINE), "Lines with a fixed cycle, extra shifts, closures or levers of their own."),
    products=Key(
        ListOf(PRODUCT, or_path=True, needs=("name",)), "A list, or the path of a table.", required=True
    ),
    orders=Key(ListOf(ORDER, or_path=True), "A list, or the path of a table. They replace the rotation."),
    steps=Key(ListOf(ROUTING_ROW, or_path=True), "A table with a row for each step of a product."),
    operations=Key(
        ListOf(OPERATION, or_path=True, needs=("order", "name")),
        "A table with a row for each step of an order. It may give the orders too.",
    ),
    changeovers=Key(ListOf(CHANGEOVER, or_path=True), "A list, or the path of a table or a from-to matrix."),
    crews=Key(ListOf(CREW, or_path=True), "With orders: the people whom lines share. Or a table."),
    materials=Key(ListOf(MATERIAL, or_path=True), "With orders: what steps use, and its stock. Or a table."),
    deliveries=Key(ListOf(DELIVERY_ROW, or_path=True), "A table of the materials' deliveries."),
    trucks=Key(ListOf(TRUCK, or_path=True), "With orders: the departures at which they ship. Or a table."),
    disruptions=Key(ListOf(DISRUPTION), "The first stop, one entry a line, and any later stops."),
)


def section_within(kind: Kind) -> Section | None:
    """The keys of a mapping that is written for such a value, or in its list."""
    if isinstance(kind, ListOf | Progress):
        return kind.section
    if isinstance(kind, Uncertain):
        return kind.range_keys
    return kind if isinstance(kind, Section) else None


def _sections_in(section: Section) -> Iterator[Section]:
    yield section
    for key in section.keys.values():
        if inner := section_within(key.kind):
            yield from _sections_in(inner)


_SPELLINGS = {squashed(key): key for section in _sections_in(PROBLEM) for key in section.keys}


def _tell_homes() -> None:
    """So that a key in the wrong section is sent to the right one."""
    homes = dict.fromkeys(PROBLEM.keys, "at the top of the file")
    for name, key in PROBLEM.keys.items():
        if name != "defaults" and (section := section_within(key.kind)):
            homes = dict.fromkeys(section.keys, f"under {name}") | homes
    for section in _sections_in(PROBLEM):
        section.homes = homes


_tell_homes()


@lru_cache(maxsize=256)
def canonical(key: str) -> str:
    """`Setup Cost` and `setup-cost` are `setup_cost`. An unknown key stays as typed."""
    return _SPELLINGS.get(squashed(key), key)
