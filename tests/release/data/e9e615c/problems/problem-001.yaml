# Written by `recovery generate`, from the ranges of Table 2 in Malik & Sarkar (2020).
name: "Random problem 1, seed 0"
formulation: operational
time_unit: year
recovery_cycles: 3
whole_units: true
limits: {budget: 3934100, space: 43525}
depreciation: {a: 1000, b: 0.5, c: 0.75}

products:
  - {name: P1, line: L1, demand: 350000, production_rate: 800000, reliability: 0.95,
     setup_time: 5e-05, setup_cost: 156, unit_cost: 30, markup: 2.5, holding_cost: 4.698,
     inspection_cost: 0.2, rejection_cost: 6, backorder_cost: 62.48, lost_sale_cost: 39.98, unit_space: 1.1}
  - {name: P2, line: L1, demand: 400000, production_rate: 1000000, reliability: 0.95,
     setup_time: 6e-05, setup_cost: 170, unit_cost: 40, markup: 2.5, holding_cost: 8.919,
     inspection_cost: 0.4, rejection_cost: 8, backorder_cost: 2.929, lost_sale_cost: 97.11, unit_space: 2.2}
  - {name: P3, line: L2, demand: 550000, production_rate: 1200000, reliability: 0.95,
     setup_time: 6.5e-05, setup_cost: 22.9, unit_cost: 50, markup: 2.5, holding_cost: 8.152,
     inspection_cost: 0.6, rejection_cost: 10, backorder_cost: 7.609, lost_sale_cost: 58, unit_space: 3.3}
  - {name: P4, line: L2, demand: 350000, production_rate: 800000, reliability: 0.95,
     setup_time: 5e-05, setup_cost: 136.6, unit_cost: 30, markup: 2.5, holding_cost: 1.92,
     inspection_cost: 0.2, rejection_cost: 6, backorder_cost: 5.179, lost_sale_cost: 3.778, unit_space: 1.1}

disruptions:
  - {product: P2, produced: 611, downtime: 0.001797}
  - {product: P4, produced: 1393, downtime: 0.005258}
