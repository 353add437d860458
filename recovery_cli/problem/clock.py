"""Working time: its units, and where it falls on the calendar."""

from dataclasses import dataclass

_HOURS = {"minute": 1 / 60, "hour": 1.0, "day": 24.0, "week": 168.0, "month": 730.0, "year": 8760.0}


@dataclass(frozen=True)
class Clock:
    time_unit: str

    @property
    def hour(self) -> float:
        """One working hour, in the time unit."""
        return 1 / _HOURS[self.time_unit]
