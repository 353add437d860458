"""The keys of the problem file's `calendar`."""

from recovery_cli.reading.schema.kinds import Amount, Parsed, Several
from recovery_cli.reading.schema.sections import Key, Section
from recovery_cli.reading.values import dates
from recovery_cli.reading.values.quantities import DAYS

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
