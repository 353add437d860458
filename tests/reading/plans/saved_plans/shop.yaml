# The plans beside this file were saved in format version 1. They must stay readable: never write them anew.
name: Shop
time_unit: hour
recovery_cycles: 3
stopped_at: 2026-12-21 09:00
defaults: {setup_cost: 0, holding_cost: 0, unit_cost: 4, price: 10, backorder_cost: 0.01}
products:
  - {name: gear, demand: 8, production_rate: 12.5, reliability: 80%, lot_size: 80}
  - {name: "=Ø12", demand: 120, production_rate: 150, lot_size: 1200}
disruptions:
  - {product: gear, produced: 10, downtime: 10}
