# yaml-language-server: $schema=problem.schema.json
#
# A pump works on two shifts, with its products in a spreadsheet, stops just before
# Christmas. With stopped_at, the schedule comes out as dates and clock times.
name: Pump works
currency: €
time_unit: day              # here a working day: 16 hours
recovery_cycles: 4

stopped_at: 2026-12-21 09:30
calendar:
  days: [Mon-Fri]
  shifts: [06:00-14:00, 14:00-22:00]
  holidays: [2026-12-24, 2026-12-25, 2027-01-01]
  timezone: Europe/Berlin

products: calendar-products.csv   # relative to this file

defaults:
  holding_cost: 22%/year

lines:
  - {name: mill, cycle_time: 1 week}

disruptions:
  - {product: housing, produced: 180, until: 2026-12-23 14:00}
  - {product: shaft, produced: 300, downtime: 1 shift}
