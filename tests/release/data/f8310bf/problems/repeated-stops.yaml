# yaml-language-server: $schema=problem.schema.json
#
# A moulding shop is still catching up from one stop when two more strike. Each later
# stop is one more entry under disruptions, and each is planned from wherever the plan
# before it had got to.
name: Moulding shop
time_unit: day
recovery_cycles: 5

defaults:
  reliability: 96%
  holding_cost: 20%/year
  markup: 1.7               # the price is 1.7 times the unit cost

products:
  - name: crate
    line: moulder 1
    demand: 1,150/day
    production_rate: 60/h
    setup_time: 1 h
    setup_cost: $300
    lot_size: 2,300
    unit_cost: $6.50
    backorder_cost: $0.90/unit/day
    lost_sale_cost: $1.50

  - name: lid
    line: moulder 2
    demand: 2,600/day
    production_rate: 140/h
    setup_time: 45 min
    setup_cost: $220
    lot_size: 3,900
    unit_cost: $2.20
    backorder_cost: $0.35/unit/day
    lost_sale_cost: $0.60

disruptions:
  - {product: crate, produced: 600, downtime: 20 h}   # a heater band fails
  - {at: 2 days 6 h, line: moulder 1, downtime: 9 h}  # the repair does not hold
  - {at: 4 days, line: moulder 2, downtime: 14 h}     # a mould cracks on the other line
