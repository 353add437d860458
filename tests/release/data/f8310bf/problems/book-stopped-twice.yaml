time_unit: hour
stopped_at: 2027-03-05 06:00
calendar: {days: [Mon-Fri], shifts: ['06:00-14:00']}
allow: all
change_cost: 5
defaults: {unit_cost: 2, price: 5, setup_time: 1, setup_cost: 40, backorder_cost: 0.2, lost_sale_cost: 1}
products:
  - {name: hinge, line: press 1, production_rate: 100, also_on: [{line: press 2, extra_cost: 0.1}]}
  - {name: latch, line: press 1, production_rate: 50, lot_multiple: 100}
  - {name: plate, line: press 2, production_rate: 100, demand: 10, stock: 50}
changeovers: [{from: hinge, to: latch, time: 2, cost: 60}]
lines:
  - {name: press 1, set_up_for: latch, overtime: [{when: 2027-03-06 06:00-14:00, cost: 50}]}
  - {name: press 2, closed: [{when: 2027-03-08 08:00-10:00}]}
orders:
  - {name: A, product: hinge, quantity: 400, produced: 100, due: 6, partial: false}
  - {name: B, product: latch, quantity: 300, due: 2027-03-08 08:00, partial: false}
  - {name: C, product: plate, quantity: 200, release: 2, partial: false}
disruptions:
  - {line: press 1, downtime: 6}
  - {at: 7, line: press 2, downtime: 3}
