# yaml-language-server: $schema=problem.schema.json
#
# The gearbox of a bottling plant's main filler has failed. It may be a seal, done by tonight,
# or a shaft that has to be ordered. The old filler can take some of the work, but is slow and
# takes hours to clean and set up. Move the work now, or wait?   Run: recovery risk FILE
name: Bottling plant
time_unit: hour
allow: [skip, reorder, move]

stopped_at: 2027-03-01 08:00
calendar:
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

lines:
  - {name: main filler}
  - {name: old filler}

defaults:
  line: main filler
  setup_time: 1 h
  setup_cost: $150
  backorder_cost: {low: 0.02, likely: 0.05, high: 0.10}    # for each case and hour late

products:
  - name: cola
    production_rate: 500/h
    unit_cost: $4
    price: $7
    also_on: [{line: old filler, production_rate: 300/h, setup_time: 5 h, setup_cost: $900}]
  - name: tonic
    production_rate: 450/h
    unit_cost: $4.50
    price: $8
    also_on: [{line: old filler, production_rate: 250/h, setup_time: 5 h, setup_cost: $900}]
  - name: juice             # a new recipe, whose yield is only a feeling so far
    production_rate: 400/h
    reliability: {low: 85%, likely: 92%, high: 97%, fuzzy: true}
    unit_cost: $6
    price: $8.50

orders:
  - {name: Northway, product: cola, quantity: 4000, produced: 500, due: 2027-03-02 08:00}
  - {name: Harbour Hotel, product: tonic, quantity: 2000, due: 2027-03-02 14:00}
  - {name: City Schools, product: juice, quantity: 2500, due: 2027-03-03 06:00}
  - {name: Eastgate, product: cola, quantity: 4500, due: 2027-03-03 18:00}

disruptions:
  - {line: main filler, downtime: {low: 6 h, likely: 10 h, high: 50 h}}
