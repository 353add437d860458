allow:
- reorder
defaults:
  price: 9
  production_rate: 100
  setup_cost: 100
  setup_time: 1
  unit_cost: 3
disruptions:
- downtime: 1
  line: press
name: Shop
orders:
- due: 5
  name: A1
  partial: false
  product: hinge
  quantity: 100
- due: 60
  name: A2
  partial: false
  product: bracket
  quantity: 900
products:
- backorder_cost: 0.2
  line: press
  name: bracket
- backorder_cost: 0.2
  line: press
  name: hinge
time_unit: hour
