"""The small plants that `recovery init` offers: a rotation, an order book, and a shop with steps."""

from datetime import datetime
from typing import NamedTuple

from recovery_cli.reading.schema.keys import CHANGEOVER, NEEDED_WITH_ORDERS, ORDER, PRODUCT
from recovery_cli.reading.schema.row_keys import ROUTING_ROW
from recovery_cli.reading.schema.sections import Section


class StarterColumn(NamedTuple):
    key: str
    unit: str
    values: tuple[str | float | datetime | None, ...]
    """Empty for a column that only the workbook has, for the planner to fill."""
    note: str = ""


class StarterTable(NamedTuple):
    key: str
    section: Section
    needed: tuple[str, ...]
    columns: tuple[StarterColumn, ...]
    remark: str = ""


class StarterPlant(NamedTuple):
    tables: tuple[StarterTable, ...]
    text: str
    """The problem file, with `{tables}` where they go."""


_TWO_SHIFTS = """\
time_unit: hour             # a number without a unit is in hours, or per hour
stopped_at: 2027-01-11 09:30
calendar:                   # when the plant works; a day has these hours
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

"""
_ALLOW = """\
# What a plan may do, besides making less: skip a job, reorder jobs, split one,
# move one to another line, work overtime. Take out what you would not do.
allow: [skip, reorder, split, move, overtime]
"""

_ROTATION_PRODUCTS = (
    StarterColumn("name", "", ("bracket", "hinge", "cover")),
    StarterColumn("line", "", ("press 1", "press 1", "press 2"), "products with the same line run in turn"),
    StarterColumn("demand", "/day", (1200, 450, 900), "good units wanted"),
    StarterColumn("production_rate", "/h", (100, 60, 80), "defects included"),
    StarterColumn("reliability", "%", (95, 98, 97), "the share of good units"),
    StarterColumn("setup_time", " min", (45, 30, 60)),
    StarterColumn("setup_cost", "", (400, 250, 300)),
    StarterColumn("unit_cost", "", (30, 18, 12)),
    StarterColumn("price", "", (46, 29, 19), "or markup: 1.5, a multiple of the unit cost"),
    StarterColumn("holding_cost", "%/year", (20, 20, 20), "a share of the unit cost, or money: 0.02/day"),
    StarterColumn("backorder_cost", "/day", (2, 0.8, 0.3), "for each unit and day late"),
    StarterColumn("lost_sale_cost", "", (3, 4, 1), "for each unit not made, on top of its margin"),
    StarterColumn("lot_multiple", "", (50, 50, 100), "the pallet or box; remove for any amount"),
    StarterColumn("also_on", "", ("press 2", None, None), "other lines that can make it"),
    StarterColumn("min_lot", "", (1000, 300, 1000), "the least run worth making"),
    StarterColumn("stock", "", ()),
    StarterColumn("inspection_cost", "", ()),
    StarterColumn("rejection_cost", "", ()),
    StarterColumn("unit_space", "", ()),
    StarterColumn("min_fill_rate", "%", ()),
)

ROTATION = StarterPlant(
    (StarterTable("products", PRODUCT, (*PRODUCT.required, "price"), _ROTATION_PRODUCTS),),
    """\
name: My plant
time_unit: day              # a number without a unit is in days, or per day
recovery_cycles: 2          # how many lots a product has to get back on schedule

"""
    + _ALLOW
    + """
{tables}

lines:
  - name: press 1
    cycle_time: 3 days      # each lot is this much demand; remove for the economic cycle
    overtime:               # extra shifts on offer; with a calendar: when: Sat 06:00-14:00
      - {at: 5 days, length: 8 h, cost: 900}
  - name: press 2
    cycle_time: 3 days

disruptions:                # one entry for each line that stopped
  - product: bracket        # what it was making
    produced: 750           # good units of that lot already made
    downtime: 30 h          # working time lost, restart included
  # If a line stops again, add an entry with the time since the first stop:
  # - {at: 3 days, line: press 1, downtime: 4 h}

# To cap production spending or storage (which needs each product's unit_space):
# limits: {budget: 700000, space: 8000}

# To see the schedule as dates. A day then has the hours of its shifts, not 24.
# stopped_at: 2026-12-21 09:30
# calendar:
#   days: [Mon-Fri]
#   shifts: [06:00-14:00, 14:00-22:00, 22:00-06:00]
#   holidays: [2026-12-25]
#   timezone: Europe/Berlin
""",
)

_BOOK_PRODUCTS = (
    StarterColumn("name", "", ("bracket", "hinge", "cover")),
    StarterColumn("line", "", ("press 1", "press 1", "press 2"), "where its orders are planned"),
    StarterColumn("production_rate", "/h", (100, 60, 80), "defects included"),
    StarterColumn("reliability", "%", (95, 98, 97), "the share of good units"),
    StarterColumn("setup_time", " min", (45, 30, 60), "unless changeovers lists the pair"),
    StarterColumn("setup_cost", "", (400, 250, 300)),
    StarterColumn("unit_cost", "", (30, 18, 12)),
    StarterColumn("price", "", (46, 29, 19)),
    StarterColumn("backorder_cost", "/day", (2, 0.8, 0.3), "for each unit and day late"),
    StarterColumn("lost_sale_cost", "", (3, 4, 1), "for each unit not made, on top of its margin"),
    StarterColumn("also_on", "", ("press 2", None, None), "other lines that can make it"),
    StarterColumn("min_lot", "", (500, 300, 1000), "the least run worth making"),
    StarterColumn("lot_multiple", "", ()),
)
_ORDERS = (
    StarterColumn("name", "", ("A-101", "A-102", "A-103", "A-104", "A-105", "A-106")),
    StarterColumn("product", "", ("bracket", "hinge", "bracket", "hinge", "cover", "cover")),
    StarterColumn("quantity", "", (1500, 900, 2000, 1200, 1600, 2000)),
    StarterColumn("due", "", tuple(datetime(2027, 1, day, 14) for day in (12, 13, 15, 18, 13, 18))),
    StarterColumn("produced", "", (400, 0, 0, 0, 300, 0)),
    StarterColumn("release", "", ()),
    StarterColumn("price", "", ()),
    StarterColumn("backorder_cost", "/day", ()),
    StarterColumn("partial", "", ()),
)
_CHANGEOVERS = (
    StarterColumn("from", "", ("bracket", "hinge")),
    StarterColumn("to", "", ("hinge", "bracket")),
    StarterColumn("time", " min", (20, 90)),
    StarterColumn("cost", "", (150, 500)),
    StarterColumn("line", "", ()),
)

ORDER_BOOK = StarterPlant(
    (
        StarterTable("products", PRODUCT, (*NEEDED_WITH_ORDERS, "price"), _BOOK_PRODUCTS),
        StarterTable("orders", ORDER, ORDER.required, _ORDERS, "in the order in which they were to run"),
        StarterTable(
            "changeovers",
            CHANGEOVER,
            CHANGEOVER.required,
            _CHANGEOVERS,
            "setups that depend on the product before",
        ),
    ),
    "name: My order book\n"
    + _TWO_SHIFTS
    + _ALLOW
    + """
{tables}

lines:
  - name: press 1
    overtime:               # extra shifts on offer, weekly or by date
      - {when: Sat 06:00-14:00, cost: 900}

disruptions:                # one entry for each line that stopped; with none, the orders are just scheduled
  - line: press 1
    until: 2027-01-12 18:00 # or downtime: 24 h
""",
)

_SHOP_PRODUCTS = (
    StarterColumn("name", "", ("shaft", "flange")),
    StarterColumn("reliability", "%", (98, 97), "the share of good units, after the last step"),
    StarterColumn("unit_cost", "", (42, 26)),
    StarterColumn("price", "", (70, 44)),
    StarterColumn("backorder_cost", "/day", (3, 1.5), "for each unit and day late"),
    StarterColumn("lost_sale_cost", "", (15, 8), "for each unit not made, on top of its margin"),
)
_STEPS = (
    StarterColumn("product", "", ("shaft",) * 4 + ("flange",) * 2),
    StarterColumn("name", "", ("turn", "mill", "harden", "grind", "turn", "drill")),
    StarterColumn("line", "", ("lathes", "mill", "outside", "grinder", "lathes", "mill")),
    StarterColumn("production_rate", "/h", (12, 20, None, 25, 18, 24)),
    StarterColumn("time", " h", (None, None, 16, None, None, None)),
    StarterColumn("setup_time", " min", (45, 60, None, 30, 30, 40)),
    StarterColumn("setup_cost", "", (60, 80, None, 40, 40, 50)),
    StarterColumn("wait", " h", (None, None, 2, None, None, None)),
    StarterColumn("batch", "", ()),
    StarterColumn("also_on", "", ()),
    StarterColumn("tool", "", ()),
)
_SHOP_ORDERS = (
    StarterColumn("name", "", ("A-101", "A-102", "A-103", "A-104", "A-105")),
    StarterColumn("product", "", ("shaft", "flange", "shaft", "flange", "flange")),
    StarterColumn("quantity", "", (120, 200, 80, 150, 90)),
    StarterColumn("due", "", tuple(datetime(2027, 1, day, 14) for day in (14, 13, 18, 15, 18))),
    StarterColumn("done", "", ("{turn: 120, mill: 40}", "{turn: 60}", None, None, None)),
    StarterColumn("release", "", ()),
    StarterColumn("after", "", ()),
)

SHOP = StarterPlant(
    (
        StarterTable("products", PRODUCT, ("name", "unit_cost", "price"), _SHOP_PRODUCTS),
        StarterTable(
            "steps", ROUTING_ROW, ROUTING_ROW.required, _STEPS, "in order; each has a rate or a time"
        ),
        StarterTable(
            "orders", ORDER, ORDER.required, _SHOP_ORDERS, "done: the good units that a step has finished"
        ),
    ),
    "name: My shop\n"
    + _TWO_SHIFTS
    + _ALLOW
    + """
{tables}

lines:
  - {name: lathe 1, group: lathes}   # a step that names a group can run on any of its lines
  - {name: lathe 2, group: lathes}
  - name: mill
    overtime:               # extra shifts on offer, weekly or by date
      - {when: Sat 06:00-14:00, cost: 500}
  - {name: grinder}

disruptions:                # a line, a group, or all; with none, the orders are just scheduled
  - line: mill
    until: 2027-01-12 18:00 # or downtime: 24 h

# People, material and trucks. A step then takes crew: 1 or uses: {bar: 0.4}, and an order truck: north.
# crews: [{name: operators, people: 3, except: [{when: Mon-Fri 14:00-22:00, people: 2}]}]
# materials: [{name: bar, stock: 90, deliveries: [{name: PO-7, at: 2027-01-13 08:00, quantity: 200}]}]
# trucks: [{name: north, leaves: [Tue 14:00, Fri 14:00]}]
""",
)
