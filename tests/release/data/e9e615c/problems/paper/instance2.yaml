# Instance 2 (Table 3) of Malik & Sarkar (2020), Journal of Manufacturing Systems,
# doi 10.1016/j.jmsy.2020.05.015, with the paper's own equations and data.
#
# As it stands this is the paper's Example 3. For Example 1 add --set constraints=bounds,
# and for Example 2 --set constraints=resources.
name: Malik & Sarkar (2020), instance 2
formulation: published
constraints: all
time_unit: year
recovery_cycles: 5
whole_units: true
limits: {budget: 6500000, space: 250000}
depreciation: {a: 1000, b: 0.5, c: 0.75}
defaults: {reliability: 0.95, markup: 2.5}
products:
- {name: P1, demand: 350000, production_rate: 400000, setup_time: 5.0e-05, setup_cost: 40, unit_cost: 30, holding_cost: 0.8,
  inspection_cost: 0.2, rejection_cost: 6, backorder_cost: 5, lost_sale_cost: 5, unit_space: 1.1}
- {name: P2, demand: 400000, production_rate: 500000, setup_time: 6.0e-05, setup_cost: 50, unit_cost: 40, holding_cost: 1,
  inspection_cost: 0.4, rejection_cost: 8, backorder_cost: 10, lost_sale_cost: 15, unit_space: 2.2}
- {name: P3, demand: 550000, production_rate: 600000, setup_time: 6.5e-05, setup_cost: 60, unit_cost: 50, holding_cost: 1.2,
  inspection_cost: 0.6, rejection_cost: 10, backorder_cost: 12, lost_sale_cost: 20, unit_space: 3.3}
disruptions:
- {product: P1, downtime: 0.0052, produced: 1025}
- {product: P2, downtime: 0.006, produced: 1225}
- {product: P3, downtime: 0.0072, produced: 1375}
