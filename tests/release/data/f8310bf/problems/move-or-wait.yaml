# yaml-language-server: $schema=problem.schema.json
#
# Small enough to work out by hand; docs/risk.md does.   Run: recovery risk FILE
name: Move or wait
time_unit: hour
allow: [move]

lines:
  - {name: main, set_up_for: part}
  - {name: spare}

products:
  - name: part
    line: main
    production_rate: 10/h
    unit_cost: $10
    price: $100
    backorder_cost: $1/unit/h
    also_on: [{line: spare, setup_time: 10 h, setup_cost: $300}]

orders:
  - {name: O1, product: part, quantity: 100, due: 20 h}

disruptions:
  - {line: main, downtime: {samples: [10 h, 10 h, 30 h]}}   # the last three repairs
