# yaml-language-server: $schema=problem.schema.json
#
# Put in your own plant and stop, then run `recovery plan` on this file.
# `recovery check` shows how it is understood.
name: My order book
time_unit: hour             # a number without a unit is in hours, or per hour
stopped_at: 2027-01-11 09:30
calendar:                   # when the plant works; a day has these hours
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]

# What a plan may do, besides making less: skip a job, reorder jobs, split one,
# move one to another line, work overtime. Take out what you would not do.
allow: [skip, reorder, split, move, overtime]

# A sheet for each, in a workbook beside this file.
products: "init-orders-workbook.xlsx"
orders: "init-orders-workbook.xlsx"
changeovers: "init-orders-workbook.xlsx"

lines:
  - name: press 1
    overtime:               # extra shifts on offer, weekly or by date
      - {when: Sat 06:00-14:00, cost: 900}

disruptions:                # one entry for each line that stopped; with none, the orders are just scheduled
  - line: press 1
    until: 2027-01-12 18:00 # or downtime: 24 h
