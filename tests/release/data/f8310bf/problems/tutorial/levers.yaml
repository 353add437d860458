name: Sauce plant
time_unit: day                  # a working day, here 16 hours
products: products.csv
defaults:                       # for every product
  holding_cost: 25%/year
  lot_multiple: 500             # a pallet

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
    overtime:                   # on offer; a plan works a shift only if it pays
      - {when: Sat 06:00-14:00, cost: 900}

allow: [skip, reorder, overtime]
change_cost: 50                 # the bother of each change of order
