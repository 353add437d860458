"""How a risk study speaks of each kind of disruption whose end is not known."""

from typing import NamedTuple


class Trouble(NamedTuple):
    """Each `{}` stands for the name of what has failed; that in `span` for a duration."""

    name: str
    of: str
    """Follows `time` or `whole`."""
    time: str
    """What the range is of."""
    whole: str
    span: str
    ends: str
    is_over: str
    goes_on: str
    ends_heading: str

    def naming(self, name: str) -> "Trouble":
        return Trouble(*(text.replace("{}", name) for text in self))._replace(span=self.span)


_REPAIR = Trouble(
    name="{}",
    of="of {}",
    time="repair time",
    whole="repair",
    span="a repair of {}",
    ends="{} runs again",
    is_over="{} is repaired",
    goes_on="it is still down",
    ends_heading="runs again",
)
_WAIT = _REPAIR._replace(time="wait", whole="wait", span="a wait of {}")
TROUBLES = {
    "line": _REPAIR,
    "delivery": _WAIT._replace(
        name="delivery {}",
        of="for delivery {}",
        ends="delivery {} comes",
        is_over="delivery {} has come",
        goes_on="it has not come",
        ends_heading="comes",
    ),
    "crew": Trouble(
        name="crew {}",
        of="of crew {}",
        time="absence",
        whole="absence",
        span="an absence of {}",
        ends="crew {} is back",
        is_over="crew {} is back",
        goes_on="it is not back",
        ends_heading="back",
    ),
    "truck": _WAIT._replace(
        name="truck {}",
        of="for truck {}",
        ends="truck {} runs again",
        is_over="truck {} runs again",
        goes_on="it does not",
    ),
}
"""By `Playbook.kind`."""
