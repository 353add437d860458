"""What is said to hold a late order up: on shops worked out by hand, and against the simulation."""

import json
from collections import Counter

import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.later_stops.handover import hand_over
from recovery_cli.model.naming import lineup_of
from recovery_cli.output.formats.plan_data import plan_document
from recovery_cli.planning.reasons.holdups import Trace, holdups
from recovery_cli.reading.problem.loader import load_text
from tests.small_shops import DAYS, SHAFT, judged, shop
from tests.step_plants import KEYS, random_plan, random_shop, random_shop_text
from tests.step_simulation import Simulation, UndecidedError, ticks

ONE = "{name: A, product: shaft, quantity: 20, due: 3}"
PIN = "{name: pin, line: lathe, production_rate: 10%s}"
PINS = "{name: A, product: pin, quantity: 20, due: 1%s}"
OTHER = ", {name: peg, line: mill, production_rate: 10%s}"
PEGS = ", {name: B, product: peg, quantity: 50, due: 99}"
VAN = "{name: van, leaves: [Mon 12:00, Tue 12:00]%s}"
RESIN = "{name: resin, deliveries: [{name: PO, at: 3, quantity: 99}]}"
HANDS = "{name: hands, people: 1}"

FRESH = SHAFT.replace("10}, {", "10, max_wait: 1}, {")

STORIES = [
    (
        {"products": SHAFT, "orders": ONE, "disruptions": "{line: mill, downtime: 11}"},
        {"lathe": "A.turn", "mill": "A.mill"},
        "it waited 9 h for mill, which was down.",
    ),
    (
        {"products": SHAFT + OTHER % "", "orders": ONE + PEGS, "disruptions": "{line: lathe, downtime: 1}"},
        {"lathe": "A.turn", "mill": "B@3 A.mill"},
        "it waited 1 h for lathe, which was down; then 5 h for mill, behind B.",
    ),
    (
        {"products": PIN % "", "orders": PINS % "", "lines": "{name: lathe, closed: [{at: 1, length: 4}]}"},
        {"lathe": "A"},
        "it waited 4 h for lathe, which was closed.",
    ),
    (
        {"products": PIN % ", tool: jig" + OTHER % ", tool: jig", "orders": PINS % "" + PEGS},
        {"lathe": "A#2", "mill": "B#1"},
        "it waited 5 h for the tool jig.",
    ),
    (
        {"products": PIN % ", crew: 1" + OTHER % ", crew: 1", "orders": PINS % "" + PEGS},
        {"lathe": "A#2", "mill": "B#1"},
        "it waited 5 h for hands.",
    ),
    (
        {
            "products": PIN % ", crew: 1",
            "orders": PINS % "",
            "disruptions": "{crew: hands, people: 0, downtime: 6}",
        },
        {"lathe": "A"},
        "it waited 6 h for hands, as people were absent.",
    ),
    (
        {
            "products": PIN % ", uses: {resin: 1}",
            "orders": PINS % "",
            "disruptions": "{line: lathe, downtime: 2}",
        },
        {"lathe": "A"},
        "it waited 3 h for resin.",
    ),
    (
        {
            "products": PIN % ", uses: {resin: 1}",
            "orders": PINS % "",
            "disruptions": "{delivery: PO, until: 2027-03-02 08:00}",
        },
        {"lathe": "A"},
        "it waited 10 h for resin, which came late.",
    ),
    (
        {
            "products": PIN % "" + OTHER % "",
            "orders": PINS % ", after: [B]" + PEGS,
            "disruptions": "{line: mill, downtime: 2}",
        },
        {"lathe": "A", "mill": "B"},
        "its part B waited 2 h for mill, which was down; then it waited 5 h while its part B was made.",
    ),
    (
        {"products": PIN % "", "orders": PINS % ", release: 2"},
        {"lathe": "A@7"},
        "it waited 2 h for its release; then 5 h on a hold.",
    ),
    (
        {"products": SHAFT.replace("10}, {", "10, wait: 2}, {name: harden, time: 7}, {"), "orders": ONE},
        {"lathe": "A.turn", "mill": "A.mill"},
        "it waited 2 h after turn, as that step requires; then 7 h for harden, done outside.",
    ),
    (
        {
            "products": PIN % "",
            "orders": PINS % ", truck: van",
            "trucks": VAN % "",
            "disruptions": "{truck: van, until: 2027-03-02 06:00}",
        },
        {"lathe": "A"},
        "it waited 4 h for the truck van; then 8 h for the truck van, which had not come.",
    ),
    (
        {"products": PIN % "", "orders": PINS % ", truck: van", "trucks": VAN % ", capacity: 15"},
        {"lathe": "A"},
        "it waited 4 h for the truck van; then 8 h for room on the truck van.",
    ),
    (
        {"products": SHAFT, "orders": ONE},
        {"lathe": "A.turn", "mill": "A.mill"},
        "its own setups and runs took 4 h, with no wait.",
    ),
    (
        {
            "products": SHAFT,
            "orders": ONE.replace("due: 3", "due: -2"),
            "disruptions": "{line: lathe, downtime: 1}",
        },
        {"lathe": "A.turn", "mill": "A.mill"},
        "it was already 2 h late; then it waited 1 h for lathe, which was down."
        " Its own setups and runs took 4 h.",
    ),
    (
        {"products": FRESH, "orders": ONE, "disruptions": "{line: mill, downtime: 7}"},
        {"lathe": "A.turn@5", "mill": "A.mill"},
        "it waited 5 h for mill, which was down.",
    ),
    (
        {"products": FRESH, "orders": ONE, "disruptions": "{line: mill, downtime: 2}"},
        {"lathe": "A.turn@5", "mill": "A.mill"},
        "it waited 2 h for mill, which was down; then 3 h on a hold.",
    ),
]


@pytest.mark.parametrize(("lists", "lines", "story"), STORIES)
def test_the_story_of_a_late_order(lists, lines, story):
    result = judged(shop(DAYS, crews=HANDS, materials=RESIN, **lists), **lines)

    assert [each["text"] for each in plan_document(result)["late_orders"]] == [f"A: {story}"]


@pytest.mark.parametrize(
    ("lines", "story"),
    [
        # A takes the mill at 7, when the resin comes, and has it until 9. B is turned by 3.
        (
            {"lathe": "A.turn B.turn", "mill": "A.mill B.mill"},
            "2 h for lathe, behind A; then 4 h for resin, which came late, behind A;"
            " then 2 h for mill, behind A.",
        ),
        # A is held until 5, so that it is turned just as the resin comes. B follows on each line.
        (
            {"lathe": "A.turn@5 B.turn", "mill": "A.mill B.mill"},
            "5 h for resin, which came late, behind A; then 2 h for lathe, behind A;"
            " then 1 h for mill, behind A.",
        ),
    ],
)
def test_a_queue_that_stands_for_a_late_delivery_is_put_down_to_it(lines, story):
    fresh = (
        "{name: fresh, steps: [{name: turn, line: lathe, production_rate: 10, max_wait: 9},"
        " {name: mill, line: mill, production_rate: 10, uses: {resin: 1}}]}"
    )
    problem = shop(
        products=f"{fresh}, {SHAFT}",
        orders="{name: A, product: fresh, quantity: 20, due: 99},"
        " {name: B, product: shaft, quantity: 10, due: 1}",
        materials="{name: resin, stock: 0, deliveries: [{name: PO, at: 1, quantity: 20}]}",
        disruptions="{delivery: PO, downtime: 7}",
    )

    assert [each["text"] for each in plan_document(judged(problem, **lines))["late_orders"]] == [
        f"B: it waited {story}"
    ]


def test_the_data_holds_all_of_the_time_in_order():
    lists, lines, _ = STORIES[0]
    (late,) = json.loads(json.dumps(plan_document(judged(shop(**lists), **lines))["late_orders"]))

    assert [(each["kind"], each["name"], each["time"], each["since"]) for each in late["holdups"]] == [
        ("work", None, 4, 0),
        ("down", "mill", 9, 2),
    ]


def test_holdups_add_up_to_the_time_until_an_order_ships_also_after_a_later_stop():
    kinds = Counter()
    for seed in range(45):
        problem = random_shop(seed, keys=KEYS - {"stock"})
        if (instance := first_instance(problem)).shop is None:
            continue
        lineup = lineup_of(instance, random_plan(problem, seed))
        later = hand_over(instance, lineup, seed % 9 + 1, instance.lines.downtime, stops=instance.shop.stops)
        for plan in score(instance, lineup), score(later.instance, later.carried_on):
            for job, found in holdups(plan).items():
                allowed = max(plan.instance.jobs.due[job], 0)
                assert sum(each.time for each in found) == pytest.approx(allowed + plan.jobs.delay[job]), seed
                kinds.update(each.kind for each in found)
    assert len(kinds) == 15


def test_what_a_run_is_said_to_wait_for_is_lacking_in_the_simulation():
    kinds = Counter()
    for seed in range(25):
        text = random_shop_text(seed, on_grid=True, keys=KEYS - {"stock", "no_due"}, always=("steps", "crew"))
        problem = load_text(text)
        instance, plan = first_instance(problem), random_plan(problem, seed)
        try:
            played = Simulation(text, plan)
        except UndecidedError:
            continue
        scored = score(instance, lineup_of(instance, plan))
        trace, lines = Trace(scored), [instance.lines.names[line] for line in scored.timing.lineup.line]
        for number, line in enumerate(lines):
            run = [each for each in played.played if each.line == line][number - lines.index(line)]
            for spell in trace.of_run(number):
                if during := [t for t in range(ticks(spell.start), ticks(spell.end)) if t in played.working]:
                    kinds[spell.kind] += 1
                    assert _holds(played, run, spell, during, instance.job_names), (seed, spell)
    assert set(kinds) == {"down", "closed", "queue", "tool", "crew", "material", "hold", "work"}


def _holds(played, run, spell, during, names):
    ahead = [each for each in played.played[: played.played.index(run) + 1] if each.end > during[-1]]
    # An earlier run of its own order, ahead on its line, answers for itself.
    run = next((each for each in ahead if each.line == run.line), run) if spell.kind != "queue" else run
    if spell.kind == "crew":
        step = played.lines[run.line] | played.steps(run.order)[run.step]
        return any(spell.name in step.get(key, ()) for key in ("crew", "setup_crew")) and (
            set(during) <= played.open[run.line] - {*run.setting_up, *run.making}
        )
    if spell.kind == "material":
        before = played.played[: played.played.index(run) + 1]
        return (
            played.covered_at(spell.name, sum(each.material.get(spell.name, 0) for each in before))
            > during[-1]
        )
    tool = played.tool(run.order, run.step)
    return {
        "down": during[-1] < played.repaired(run.line),
        "closed": played.open[run.line].isdisjoint(during),
        "queue": next(each.order for each in ahead if each.line == run.line) == names[spell.behind],
        "tool": tool and any(played.tool(each.order, each.step) == tool for each in ahead if each is not run),
        "hold": during[-1] < played.moment(run.not_before or 0),
        "work": True,
    }[spell.kind]
