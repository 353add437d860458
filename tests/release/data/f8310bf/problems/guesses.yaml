time_unit: hour
defaults: {unit_cost: 2, price: 5, production_rate: 100, setup_cost: 40, holding_cost: 0.01,
  backorder_cost: 0.1}
products:
  - {name: hinge, demand: {low: 50, likely: 60, high: 80, fuzzy: true}, stock: 300}
  - {name: latch, demand: 40, reliability: {low: 0.9, likely: 0.95, high: 1}, rework_share: 0.5}
recovery_cycles: 2
disruptions:
  - {product: hinge, downtime: {samples: [2, 4, 9]}}
