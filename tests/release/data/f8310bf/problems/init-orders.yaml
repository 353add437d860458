# yaml-language-server: $schema=problem.schema.json
#
# Put in your own plant and stop, then run `recovery plan` on this file.
# `recovery check` shows how it is understood.
name: My order book
time_unit: hour             # a number without a unit is in hours, or per hour
stopped_at: 2027-01-11 09:30
calendar:                   # when the plant works; a day has these hours
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

# What a plan may do, besides making less: skip a job, reorder jobs, split one,
# move one to another line, work overtime. Take out what you would not do.
allow: [skip, reorder, split, move, overtime]

products:
  - name: bracket
    line: press 1           # where its orders are planned
    production_rate: 100/h  # defects included
    reliability: 95%        # the share of good units
    setup_time: 45 min      # unless changeovers lists the pair
    setup_cost: 400
    unit_cost: 30
    price: 46
    backorder_cost: 2/day   # for each unit and day late
    lost_sale_cost: 3       # for each unit not made, on top of its margin
    also_on: press 2        # other lines that can make it
    min_lot: 500            # the least run worth making

  - name: hinge
    line: press 1
    production_rate: 60/h
    reliability: 98%
    setup_time: 30 min
    setup_cost: 250
    unit_cost: 18
    price: 29
    backorder_cost: 0.8/day
    lost_sale_cost: 4
    min_lot: 300

  - name: cover
    line: press 2
    production_rate: 80/h
    reliability: 97%
    setup_time: 60 min
    setup_cost: 300
    unit_cost: 12
    price: 19
    backorder_cost: 0.3/day
    lost_sale_cost: 1
    min_lot: 1000

orders:                     # in the order in which they were to run
  - {name: A-101, product: bracket, quantity: 1500, due: 2027-01-12 14:00, produced: 400}
  - {name: A-102, product: hinge, quantity: 900, due: 2027-01-13 14:00, produced: 0}
  - {name: A-103, product: bracket, quantity: 2000, due: 2027-01-15 14:00, produced: 0}
  - {name: A-104, product: hinge, quantity: 1200, due: 2027-01-18 14:00, produced: 0}
  - {name: A-105, product: cover, quantity: 1600, due: 2027-01-13 14:00, produced: 300}
  - {name: A-106, product: cover, quantity: 2000, due: 2027-01-18 14:00, produced: 0}

changeovers:                # setups that depend on the product before
  - {from: bracket, to: hinge, time: 20 min, cost: 150}
  - {from: hinge, to: bracket, time: 90 min, cost: 500}

lines:
  - name: press 1
    overtime:               # extra shifts on offer, weekly or by date
      - {when: Sat 06:00-14:00, cost: 900}

disruptions:                # one entry for each line that stopped; with none, the orders are just scheduled
  - line: press 1
    until: 2027-01-12 18:00 # or downtime: 24 h
