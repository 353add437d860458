"""The keys of a step, of another line that can do it, and of how far it has come."""

from recovery_cli.reading.schema.by_name import MATERIALS_USED, PEOPLE, Progress
from recovery_cli.reading.schema.kinds import SUM_OF_MONEY, YES_OR_NO, Amount, Name
from recovery_cli.reading.schema.moments import ANY_TIME, WallClock
from recovery_cli.reading.schema.range_keys import UncertainLength, UncertainWait
from recovery_cli.reading.schema.sections import Key, NamesOrEntries, Section
from recovery_cli.reading.values.quantities import COUNT, DURATION, RATE, UNIT_MONEY

OTHER_LINE = Section(
    "other_line",
    line=Key(Name(), "Another line that can make the product. It may be a spare.", required=True),
    production_rate=Key(Amount(RATE, positive=True), "Its rate on that line. Default: the product's."),
    setup_time=Key(Amount(DURATION), "Its setup time on that line. Default: the product's."),
    setup_cost=Key(SUM_OF_MONEY, "Its setup cost on that line. Default: the product's."),
    extra_cost=Key(Amount(UNIT_MONEY), "What a good unit costs more on that line. Default: 0."),
    time=Key(Amount(DURATION), "With orders: its time on that line, in place of a rate."),
    batch=Key(Amount(COUNT, positive=True), "With time: its batch on that line. Default: the step's."),
)

STEP_ONLY = {
    "time": Key(UncertainLength(DURATION), "In place of a rate: the time for a run, or for each batch."),
    "batch": Key(Amount(COUNT, positive=True), "With time: the most units started that one batch holds."),
    "wait": Key(UncertainWait(DURATION), "The least time until the next step or shipping, nights included."),
    "max_wait": Key(WallClock(DURATION), "The most time until the next step starts, nights included."),
    "tool": Key(Name(), "A mould or fixture, of which there is one."),
    "crew": Key(PEOPLE, "The people needed: {operators: 2}, or 2 with one crew. Default: its line's."),
    "setup_crew": Key(PEOPLE, "The people needed for the setup, if they differ. Default: its line's."),
    "uses": Key(MATERIALS_USED, "Material for each unit started, such as {bottle: 1}."),
}
"""A product that lists no steps may have these too, and is then its own one step."""

STEP = Section(
    "step",
    name=Key(Name(), "The step's name, once in its list.", required=True),
    line=Key(Name(), "The line or the group that does it. Default: it is done outside, and takes its time."),
    group=Key(Name(), "The group that can do it, where line says on which of its lines it is planned."),
    also_on=Key(NamesOrEntries(OTHER_LINE), "Other lines or groups that can do it. Default: none."),
    production_rate=Key(Amount(RATE, positive=True), "Units started per time. Give this or time."),
    setup_time=Key(Amount(DURATION), "Time to set up for it. Default: the product's."),
    setup_cost=Key(SUM_OF_MONEY, "Cost of setting up for it. Default: the product's."),
    **STEP_ONLY,
    run_time=Key(
        Amount(DURATION), "In an order's own steps: the time for all its units, which gives the rate."
    ),
    planned_start=Key(ANY_TIME, "In an order's own steps: when it was to start. It orders the listed plan."),
)

DONE = Section(
    "done",
    quantity=Key(Amount(COUNT), "The good units that the step has finished. Default: as many as the next."),
    at=Key(ANY_TIME, "When they ended: a date, or such as -3 h. Default: they have had their wait."),
    time_left=Key(Amount(DURATION), "What a timed or outside step that is under way still takes."),
    line=Key(Name(), "The line on which it is running."),
    complete=Key(YES_OR_NO, "True if it is over. If it fell short, the order is that much smaller."),
)
PROGRESS = Progress(DONE)
