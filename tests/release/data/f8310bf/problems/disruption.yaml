# yaml-language-server: $schema=problem.schema.json
#
# A power failure stops all three lines of a gear shop that works around the clock.
# Each line can make up the time by running late, which costs backorders, or by
# making smaller lots, which loses sales. The best mix is different on each.
name: Gear shop
time_unit: day              # a number without a unit is in days, or per day
recovery_cycles: 5          # every line must be back on schedule within five lots

defaults:                   # for each product that gives no value of its own
  reliability: 95%          # the share of good units
  holding_cost: 24%/year    # of the unit cost

products:
  - name: spur gear
    line: hobber
    demand: 1,800/day
    production_rate: 100/h  # defects included
    setup_time: 45 min
    setup_cost: $400
    lot_size: 3,600         # leave this out to use the economic lot
    unit_cost: $30
    price: $46
    rejection_cost: $4      # for each defective unit
    backorder_cost: $5/unit/day   # for each unit and day late
    lost_sale_cost: $3      # for each unit not made, on top of its margin

  - name: bevel gear        # a high margin and patient customers: worth running late
    line: cutter
    demand: 480/day
    production_rate: 28/h
    reliability: 92%
    setup_time: 1 h 30 min
    setup_cost: $650
    lot_size: 1,200
    unit_cost: $55
    price: $98
    inspection_cost: $0.60
    rejection_cost: $9
    backorder_cost: $1.50/unit/day
    lost_sale_cost: $12

  - name: worm shaft        # a busy line, with little idle time to catch up in
    line: lathe
    demand: 900/day
    production_rate: 44/h
    setup_time: 30 min
    setup_cost: $250
    lot_size: 1,800
    unit_cost: $18
    price: $29
    rejection_cost: $2
    backorder_cost: $0.80/unit/day
    lost_sale_cost: $4

disruptions:                # what each line was making, and how far it had got
  - {product: spur gear, produced: 750, downtime: 30 h}
  - {product: bevel gear, produced: 400, downtime: 26 h}
  - {product: worm shaft, produced: 1100, downtime: 28 h}
