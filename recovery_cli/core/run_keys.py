"""The keys that take a file beyond lot sizes in the listed order."""

from operator import attrgetter

from recovery_cli.core.problem import Problem

BEYOND_LOT_SIZING = frozenset(
    {"orders", "steps", "ship_made_units", "stock", "min_lot", "lot_multiple", "closed", "forbidden"}
    | {"time", "wait", "tool", "after", "crews", "materials", "trucks"}
)
"""These change what a plan in the listed order earns or may do."""


def run_keys(problem: Problem) -> list[str]:
    """Those that the file uses, by their names in it."""
    lines, products = problem.lines, problem.products
    routings = [product.steps for product in products] + [order.steps for order in problem.orders]
    own_steps = [steps[0] for steps in routings if steps and not steps[0].name]
    used = {
        "allow": problem.allow or any(line.allow for line in lines),
        "orders": problem.orders,
        "steps": any(steps[0].name for steps in routings if steps),
        **{key: any(map(attrgetter(key), own_steps)) for key in ("time", "wait")},
        "tool": any(step.tool for steps in routings for step in steps),
        "after": any(order.after for order in problem.orders),
        **{key: getattr(problem, key) for key in ("crews", "materials", "trucks")},
        "changeovers": problem.changeovers,
        "forbidden": any(changeover.forbidden for changeover in problem.changeovers),
        "change_cost": problem.change_cost,
        "ship_made_units": problem.ship_made_units,
        "stock": any(product.stock is not None for product in products),
        **{
            key: any(map(attrgetter(key), products))
            for key in ("min_lot", "lot_multiple", "also_on", "one_tool")
        },
        "overtime": any(line.offers_overtime for line in lines),
        "closed": any(line.closes for line in lines),
    }
    return [key for key, value in used.items() if value]


def ties_lines(problem: Problem) -> bool:
    """Whether a run may wait for more than its line and its release, so that no line can be timed alone."""
    return bool(problem.orders) and bool(
        problem.crews
        or any(product.steps or (product.one_tool and product.also_on) for product in problem.products)
        or any(order.steps or order.after or order.truck for order in problem.orders)
    )
