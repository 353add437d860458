name: Sauce plant
time_unit: day
calendar:
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]
allow: [reorder]
defaults: {line: filler, setup_time: 2 h, setup_cost: 300}
products:
  - {name: ketchup, production_rate: 100/h, unit_cost: 11, price: 16, backorder_cost: 0.30/day}
  - {name: mayonnaise, production_rate: 80/h, unit_cost: 14, price: 23, backorder_cost: 1.15/day}
  - {name: mustard, production_rate: 100/h, unit_cost: 9, price: 12, backorder_cost: 0.20/day}

stopped_at: 2027-04-06 06:00    # when the export was taken
orders: tuesday.csv
