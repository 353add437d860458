"""What the checks find, before it is tied to a place in a file."""

from dataclasses import dataclass

from recovery_cli.core.problem import (
    Changeover,
    Closure,
    LaterStop,
    Line,
    Order,
    Product,
    Shift,
    Stop,
)
from recovery_cli.core.resources import (
    Absence,
    Crew,
    Delivery,
    LateDelivery,
    Material,
    MissedTruck,
    ResourceStop,
    Truck,
)
from recovery_cli.core.routing import Done, OtherLine, Step
from recovery_cli.reading.files.findings import label
from recovery_cli.reading.schema.overrides import changeover_name

SAME = 1e-9
NO_EFFECT = "keys have no effect"

_OfWork = Product | Step | OtherLine | Order | Done | Changeover
_OfPlant = Line | Shift | Closure | Crew | Material | Delivery | Truck
Subject = _OfWork | _OfPlant | Stop | LaterStop | ResourceStop | None


@dataclass(frozen=True, slots=True)
class Remark:
    """About one key of one part of the problem, or of the problem itself where `subject` is None."""

    subject: Subject
    key: str
    cause: str
    warning: str = ""
    """Empty for an error. For a warning, what a run of like ones is called."""

    @property
    def label(self) -> str:
        """Such as `products[gear].demand`, for a problem that no longer knows where it was written."""
        match self.subject:
            case Product(name=name):
                return label("products", name, self.key)
            case Order(name=name):
                return label("orders", name, self.key)
            case Line(name=name):
                return label("lines", name, self.key)
            case Stop() as stop:
                return label("disruptions", stop.product or stop.line, self.key)
            case LaterStop(line=line):
                return label("disruptions", line, self.key)
            case OtherLine(line=line):
                return label("also_on", line, self.key)
            case Changeover(from_product=first, to_product=second):
                return label("changeovers", changeover_name(first, second), self.key)
            case Step():
                return label("steps", self.subject.name, self.key)
            case Done():
                return label("done", None, self.key)
            case Crew(name=name) | Material(name=name) | Truck(name=name):
                return label(f"{type(self.subject).__name__.lower()}s", name, self.key)
            case Delivery():
                return label("deliveries", self.subject.name, self.key)
            case LateDelivery(delivery=name) | Absence(crew=name) | MissedTruck(truck=name):
                return label("disruptions", name, self.key)
        return self.key
