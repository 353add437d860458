"""A small filling plant, to vary one thing at a time."""

from recovery_cli.reading.problem.loader import load_text
from tests.reading.samples import error_of

# Monday at 06:00, with 16 working hours a day.
PLANT = """time_unit: hour
stopped_at: 2027-03-01 06:00
calendar: {days: [Mon-Fri], shifts: [06:00-22:00]}
allow: all
lines:
- {name: mixer 1, group: mixers}
- {name: mixer 2, group: mixers}
- {name: filler, crew: 1}
crews: [{name: operators, people: 3, except: [{when: Mon-Fri 14:00-22:00, people: 2}]}]
materials: [{name: bottle, stock: 900, deliveries: [{name: PO-7, at: 2027-03-02 08:00, quantity: 5000}]}]
trucks: [{name: north, leaves: [Tue 14:00, Fri 14:00]}]
products:
- name: soap
  unit_cost: 1
  price: 2
  reliability: 80%
  setup_time: 30 min
  steps:
  - {name: mix, line: mixers, time: 3 h, batch: 8000, wait: 2 h, setup_time: 1 h}
  - {name: test, time: 4 h}
  - {name: fill, line: filler, production_rate: 2400/h, crew: 2, uses: {bottle: 1}}
- {name: cap, line: filler, production_rate: 100, unit_cost: 1, price: 2}
orders:
- {name: A, product: soap, quantity: 4000, due: 2027-03-03, truck: north}
- {name: B, product: cap, quantity: 100}
"""


def plant(*overrides, rest=""):
    return load_text(PLANT + rest, "plant.yaml", overrides)


def fault(*overrides, rest=""):
    return error_of(plant, *overrides, rest=rest)


def warning(*overrides, rest=""):
    (only,) = plant(*overrides, rest=rest).warnings
    return only
