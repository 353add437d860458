# yaml-language-server: $schema=problem.schema.json
#
# One press stamps three parts in turn, and a welder makes a fourth. The press breaks
# down in the middle of the brackets, so every part behind them in the queue waits too.
name: Press shop
time_unit: day
recovery_cycles: 4
allow: [skip, reorder]      # without this, the plan can only make lots smaller

lines:
  - {name: press, cycle_time: 3 days}   # leave this out to use the economic cycle

defaults:
  reliability: 97%
  holding_cost: 25%/year

products:                   # a line runs its products in this order
  - name: bracket
    line: press
    demand: 2,400/day
    production_rate: 360/h
    setup_time: 1 h
    setup_cost: $180
    unit_cost: $2.10
    price: $3.40
    backorder_cost: $0.15/unit/day
    lost_sale_cost: $0.40

  - name: hinge             # feeds a customer's assembly line: lateness is dear
    line: press
    demand: 1,500/day
    production_rate: 240/h
    setup_time: 90 min
    setup_cost: $260
    unit_cost: $3.80
    price: $7.20
    backorder_cost: $1.20/unit/day
    lost_sale_cost: $2.50

  - name: cover             # earns least for each hour on the press
    line: press
    demand: 900/day
    production_rate: 150/h
    setup_time: 2 h
    setup_cost: $320
    unit_cost: $5.50
    price: $7.40
    backorder_cost: $0.25/unit/day
    lost_sale_cost: $0.50

  - name: frame
    line: welder
    demand: 200/day
    production_rate: 11/h
    setup_time: 40 min
    setup_cost: $120
    lot_size: 600
    unit_cost: $24
    price: $39
    backorder_cost: $2/unit/day
    lost_sale_cost: $5

disruptions:
  - {product: bracket, produced: 2000, downtime: 26 h}
