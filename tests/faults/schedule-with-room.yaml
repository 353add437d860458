time_unit: day
recovery_cycles: 4
whole_units: true
products:
- {name: P1, demand: 2.45, production_rate: 4.509, reliability: 0.9, setup_time: 0.01084, setup_cost: 803.6, unit_cost: 51350.0, price: 104400.0, holding_cost: 90.98, inspection_cost: 513.5, rejection_cost: 10270.0, backorder_cost: 10260.0, lost_sale_cost: 8167.0, unit_space: 1.147, line: L1}
- {name: P2, demand: 0.7618, production_rate: 1.136, reliability: 0.98, setup_time: 0.04988, setup_cost: 278.7, unit_cost: 37660.0, price: 87140.0, holding_cost: 45.88, inspection_cost: 376.6, rejection_cost: 7533.0, backorder_cost: 442.2, lost_sale_cost: 10700.0, unit_space: 1.376, line: L2, min_fill_rate: 0.55}
disruptions:
- {product: P1, produced: 2, downtime: 1.87}
- {product: P2, produced: 2, downtime: 7.209}
limits: {budget: 2180000.0, space: 14.42}
decimal: .
