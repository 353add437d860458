# yaml-language-server: $schema=problem.schema.json
#
# A machine shop turns, mills and grinds small series, and sends some parts out to be hardened.
# Its ERP system exports the open operations as a CSV file, which gives the orders too.
# On Monday morning the spindle of mill 1 fails, and the fitter needs until Thursday afternoon.
name: Machine shop
time_unit: hour
allow: [reorder, split, move, overtime]
change_cost: $15              # the bother of each change to a line's list

stopped_at: 2027-03-08 08:00
calendar:
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

operations: machine-shop-operations.csv   # a row for each step of each order

lines:                      # an operation that names a group can run on any of its lines
  - {name: saw}
  - {name: lathe 1, group: lathes}
  - {name: lathe 2, group: lathes}
  - name: mill 1
    group: mills
    overtime: [{when: Sat 06:00-14:00, cost: $520}]
  - name: mill 2
    group: mills
    overtime:
      - {when: Mon-Thu 22:00-02:00, cost: $310}
      - {when: Sat 06:00-14:00, cost: $520}
  - {name: grinder}
  - {name: bench}

defaults:
  reliability: 98%
  setup_cost: $45
  backorder_cost: $2.50/unit/day
  min_fill_rate: 100%       # the customers would rather wait than go short

products:
  - {name: drive shaft, unit_cost: $46, price: $78, backorder_cost: $5/unit/day}
  - {name: flange, unit_cost: $19, price: $33, backorder_cost: $1.20/unit/day}
  - {name: valve block, unit_cost: $88, price: $155, backorder_cost: $9/unit/day}
  - {name: bush, unit_cost: $6, price: $11, backorder_cost: $0.40/unit/day}
  - {name: clamp plate, unit_cost: $24, price: $41}
  - {name: gearbox, unit_cost: $60, price: $420, backorder_cost: $25/unit/day, reliability: 100%}
  - {name: housing, unit_cost: $95}       # these two go into the gearbox, and so need no price
  - {name: pinion, unit_cost: $38}

disruptions:
  - {line: mill 1, until: 2027-03-11 14:00}
