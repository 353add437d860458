name: Sauce plant
time_unit: day                  # a working day, here 16 hours
products: products.csv
defaults:                       # for every product
  holding_cost: 25%/year

calendar:
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

stopped_at: 2027-04-05 09:00
disruptions:
  - {product: ketchup, produced: 600, until: 2027-04-06 17:00}

recovery_cycles: 3
lines:
  - name: filler
    cycle_time: 1 week
