# yaml-language-server: $schema=problem.schema.json
#
# A paint works fills customers' orders on two lines. The orders come from its ERP system
# as a CSV file. On Monday the pump of filler 1 fails, and a new one comes on Wednesday.
# Take out the disruption, and this is a plain scheduler.
name: Paint works
time_unit: day              # a working day: 16 hours
allow: [skip, reorder, move, overtime]
change_cost: $25            # the bother of each change of order, so that small gains are let go

stopped_at: 2027-03-08 08:00
calendar:
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

orders: orders.csv          # each line's orders, in the order in which it meant to run them

lines:
  - name: filler 1
    overtime:
      - {when: Sat 06:00-14:00, cost: $700}
  - name: filler 2
    set_up_for: primer      # what it made last

defaults:
  setup_time: 1 h           # a rinse between two products
  setup_cost: $150
  backorder_cost: $0.50/unit/day   # for an order that names no penalty of its own
  lost_sale_cost: $3

products:                   # a unit is a can
  - name: white
    line: filler 1
    production_rate: 150/h
    unit_cost: $11
    price: $17
    also_on:
      - {line: filler 2, production_rate: 110/h, extra_cost: $0.20}
  - {name: grey, line: filler 1, production_rate: 140/h, unit_cost: $12, price: $19}
  - {name: red, line: filler 1, production_rate: 120/h, unit_cost: $15, price: $24}
  - {name: primer, line: filler 2, production_rate: 130/h, unit_cost: $8, price: $12.50}
  - {name: varnish, line: filler 2, production_rate: 90/h, unit_cost: $14, price: $23}

changeovers:                # from dark to light takes a full wash
  - {from: red, to: white, time: 4 h, cost: $600}
  - {from: red, to: grey, time: 2 h, cost: $300}
  - {from: grey, to: white, time: 2 h, cost: $300}

disruptions:
  - {line: filler 1, until: 2027-03-10 10:00}
