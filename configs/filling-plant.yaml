# yaml-language-server: $schema=problem.schema.json
#
# A plant mixes shampoo and soap in two tanks, and fills them on two lines that share their operators.
# A mixed batch must rest, and must be filled before it spoils. Two trucks take the orders away.
# On Monday the supplier rings: the 250 ml bottles will come on Wednesday afternoon, not today.
name: Filling plant
time_unit: hour
allow: [skip, reorder, split, move, overtime]

stopped_at: 2027-03-01 06:00
calendar:
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

lines:
  - {name: mixer 1, group: mixers, crew: 0.5}   # one operator can mind both
  - {name: mixer 2, group: mixers, crew: 0.5}
  - name: filler 1
    crew: 2
    overtime: [{when: Mon-Thu 22:00-02:00, cost: $640}]
  - {name: filler 2, crew: 2}

crews:
  - name: operators
    people: 5
    except: [{when: Mon-Fri 14:00-22:00, people: 3}]   # so only one filler runs on the late shift

materials:
  - name: bottle 250
    stock: 9000
    deliveries: [{name: PO-4471, at: 2027-03-01 12:00, quantity: 60000}]
  - name: bottle 500
    stock: 26000
    deliveries: [{name: PO-4480, at: 2027-03-02 09:00, quantity: 20000}]

trucks:
  - {name: north, leaves: [Tue 18:00, Thu 18:00], capacity: 30000}
  - {name: south, leaves: [Mon-Fri 20:00], capacity: 16000}

defaults:
  reliability: 98%
  setup_time: 45 min
  setup_cost: $90
  backorder_cost: $0.12/unit/day
  lost_sale_cost: $0.30

products:                   # a unit is a bottle
  - name: herbal shampoo
    family: scented
    unit_cost: $1.10
    price: $1.95
    steps:
      - {name: mix, line: mixers, time: 3 h, batch: 12500, wait: 2 h, max_wait: 24 h}
      - {name: fill, line: filler 1, also_on: [filler 2], production_rate: 2400/h, uses: {bottle 250: 1}}
  - name: baby shampoo
    family: mild
    unit_cost: $1.30
    price: $2.40
    steps:
      - {name: mix, line: mixers, time: 3.5 h, batch: 12500, wait: 2 h, max_wait: 18 h}
      - {name: fill, line: filler 1, production_rate: 2200/h, uses: {bottle 250: 1}}
  - name: lemon soap
    family: scented
    unit_cost: $1.45
    price: $2.30
    steps:
      - {name: mix, line: mixers, time: 2.5 h, batch: 6500, wait: 1 h, max_wait: 48 h}
      - {name: fill, line: filler 2, also_on: [filler 1], production_rate: 1500/h, uses: {bottle 500: 1}}
  - name: plain soap
    family: mild
    unit_cost: $1.25
    price: $2.05
    steps:
      - {name: mix, line: mixers, time: 2.5 h, batch: 6500, wait: 1 h, max_wait: 48 h}
      - {name: fill, line: filler 2, also_on: [filler 1], production_rate: 1500/h, uses: {bottle 500: 1}}

changeovers:                # no scent may get into a mild product, so that takes a full wash
  - {from: scented, to: mild, time: 2 h, cost: $260}

orders:
  - {name: S-201, product: herbal shampoo, quantity: 8000, due: 2027-03-01, truck: south,
     done: {mix: {quantity: 8000, at: 2027-03-01 03:00}}}
  - {name: S-202, product: baby shampoo, quantity: 12000, due: 2027-03-02, truck: north, backorder_cost: $0.25/unit/day}
  - {name: S-203, product: plain soap, quantity: 6000, due: 2027-03-02, truck: south}
  - {name: S-204, product: herbal shampoo, quantity: 12000, due: 2027-03-02, truck: north}
  - {name: S-205, product: lemon soap, quantity: 12000, due: 2027-03-03, truck: south}
  - {name: S-206, product: baby shampoo, quantity: 10000, due: 2027-03-04, truck: north}
  - {name: S-207, product: plain soap, quantity: 12000, due: 2027-03-04, truck: south}
  - {name: S-208, product: lemon soap, quantity: 6000, due: 2027-03-04, truck: north}
  - {name: S-209, product: herbal shampoo, quantity: 12000, due: 2027-03-05, truck: south}

disruptions:
  - {delivery: PO-4471, until: 2027-03-03 14:00}
