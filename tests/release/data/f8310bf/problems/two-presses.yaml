# yaml-language-server: $schema=problem.schema.json
#
# A moulding shop works two shifts on weekdays. On Wednesday the hydraulics of press 1
# fail, and the repair takes until Friday. The plan may skip and reorder lots,
# move a mould to press 2, and call people in on Saturday.
name: Moulding shop
time_unit: day              # a working day: 16 hours
recovery_cycles: 2          # both presses must be back on schedule within two weeks
allow: [skip, reorder, move, overtime]
change_cost: $75            # the bother of each change of order, so that small gains are let go

stopped_at: 2027-03-03 10:00
calendar:
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

lines:
  - name: press 1
    cycle_time: 1 week
    overtime:               # on offer; the plan works a shift only if it pays
      - {when: Sat 06:00-14:00, cost: $600}
  - name: press 2
    cycle_time: 1 week
    allow: []               # it may take a moved mould, but keeps its own order
    closed:
      - {when: 2027-03-10 06:00-10:00}   # a safety inspection

defaults:
  reliability: 98%
  holding_cost: 20%/year
  setup_time: 90 min        # a mould change
  setup_cost: $240

products:                   # each press runs its products in this order
  - name: crate
    line: press 1
    demand: 3,000/week
    production_rate: 120/h
    lot_multiple: 100       # a pallet
    unit_cost: $4.10
    price: $6.90
    backorder_cost: $0.60/unit/day
    lost_sale_cost: $1

  - name: housing           # feeds a customer's assembly line: lateness is dear
    line: press 1
    demand: 2,000/week
    production_rate: 90/h
    lot_multiple: 50
    unit_cost: $5.60
    price: $10.40
    backorder_cost: $1.50/unit/day
    lost_sale_cost: $4
    one_tool: true          # there is one mould, so one press at a time
    also_on:
      - {line: press 2, production_rate: 80/h, extra_cost: $0.15}

  - name: tray              # earns least for each hour on the press
    line: press 1
    demand: 4,000/week
    production_rate: 160/h
    lot_multiple: 400
    min_lot: 2,000          # fewer are not worth a mould change
    unit_cost: $1.30
    price: $1.55
    backorder_cost: $0.08/unit/day

  - name: lid               # sold from stock, which buys time
    line: press 2
    demand: 6,000/week
    production_rate: 340/h
    lot_multiple: 500
    stock: 1,500
    unit_cost: $0.90
    price: $1.60
    backorder_cost: $0.10/unit/day
    lost_sale_cost: $0.30

  - name: bucket
    line: press 2
    demand: 2,400/week
    production_rate: 110/h
    lot_multiple: 100
    unit_cost: $2.80
    price: $4.50
    backorder_cost: $0.12/unit/day
    lost_sale_cost: $0.50

disruptions:
  - {product: crate, produced: 800, until: 2027-03-05 14:00}
