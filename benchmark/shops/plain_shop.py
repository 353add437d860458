"""A problem as the peers see it: every order is made whole, each step in one run, around the clock."""

from dataclasses import dataclass

from recovery_cli import Problem
from recovery_cli.core.run_keys import run_keys
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup, listed_lineup
from recovery_cli.model.placing.placement import Placement
from recovery_cli.model.shop import Shop

_MODELLED = {"allow", "orders", "steps", "also_on", "after", "crews", "time", "wait"}


@dataclass(frozen=True, eq=False)
class PlainShop:
    instance: Instance
    shop: Shop
    listed: Lineup
    placed: Placement
    """The listed plan's times. Both peers start from it."""

    def making(self, operation: int, line: int) -> float:
        """How long it takes."""
        own = self.shop.operations[operation]
        return own.modes[line].duration(self.instance.jobs.quantity.item(own.job))

    def lines_for(self, operation: int) -> list[int]:
        own = self.shop.operations[operation]
        return list(own.modes) if self.instance.lines.may("move")[own.home] else [own.home]


def plain_shop(problem: Problem) -> PlainShop:
    """Raises ValueError for a problem that has more to it, as the comparison would then be unfair."""
    instance = first_instance(problem)
    if (shop := instance.shop) is None:
        raise ValueError(f"{problem.name} has no steps")
    beyond = {
        **{key: key not in _MODELLED for key in run_keys(problem)},
        "calendar": len(shop.time.hours.starts) > 1,
        "outside steps": not all(each.modes for each in shop.operations),
        "done": any(each.done for each in shop.operations) or any(shop.under_way),
        "max_wait": any(each.max_wait < float("inf") for each in shop.operations),
        "crews that change": any(crew.exceptions for crew in problem.crews) or problem.resource_stops,
        "later stops": problem.later_stops,
    }
    if keys := [key for key, is_used in beyond.items() if is_used]:
        raise ValueError(f"{problem.name}: the peers do not model {', '.join(keys)}")
    placement = score(instance, listed := listed_lineup(instance)).timing.placement
    assert placement is not None
    return PlainShop(instance, shop, listed, placement)
