time_unit: day
recovery_cycles: 4
whole_units: true
products:
- {name: P1, demand: 1.356, production_rate: 5.352, reliability: 0.91, setup_time: 0.05039, setup_cost: 510.0, unit_cost: 30010.0, price: 54950.0, holding_cost: 23.34, inspection_cost: 300.1, rejection_cost: 6003.0, backorder_cost: 151.8, lost_sale_cost: 7059.0, unit_space: 1.839, line: L1, min_fill_rate: 0.66}
- {name: P2, demand: 0.7682, production_rate: 1.609, reliability: 0.91, setup_time: 0.05988, setup_cost: 691.0, unit_cost: 3748.0, price: 8458.0, holding_cost: 5.193, inspection_cost: 37.48, rejection_cost: 749.7, backorder_cost: 21.25, lost_sale_cost: 790.1, unit_space: 1.593, line: L1, min_fill_rate: 0.73}
disruptions:
- {product: P2, produced: 0, downtime: 16.88}
limits: {budget: 2303000.0, space: 35.43}
decimal: .
