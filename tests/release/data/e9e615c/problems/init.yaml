# yaml-language-server: $schema=problem.schema.json
#
# Put in your own plant and stop, then run `recovery plan` on this file.
name: My plant
time_unit: day              # a number without a unit is in days, or per day
recovery_cycles: 5          # how many lots a product has to get back on schedule

products:
  - name: bracket
    line: press 1           # products with the same line run in turn
    demand: 1800/day        # good units wanted
    production_rate: 100/h  # defects included
    reliability: 95%        # the share of good units
    setup_time: 45 min
    setup_cost: 400
    lot_size: 3600          # remove for the economic lot, and on a shared line
    unit_cost: 30
    price: 46               # or markup: 1.5, a multiple of the unit cost
    holding_cost: 20%/year  # a share of the unit cost, or money: 0.02/day
    backorder_cost: 5/day   # for each unit and day late
    lost_sale_cost: 3       # for each unit not made, on top of its margin

  - name: hinge
    line: press 2
    demand: 900/day
    production_rate: 45/h
    reliability: 98%
    setup_time: 30 min
    setup_cost: 250
    lot_size: 1800
    unit_cost: 18
    price: 29
    holding_cost: 20%/year
    backorder_cost: 0.8/day
    lost_sale_cost: 4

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
