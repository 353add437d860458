# yaml-language-server: $schema=problem.schema.json
#
# Put in your own plant and stop, then run `recovery plan` on this file.
name: My plant
time_unit: day              # a number without a unit is in days, or per day
recovery_cycles: 5          # how many lots a product has to get back on schedule

# One row a product, in a workbook beside this file.
products: "init-workbook.xlsx"

disruptions:                # one entry for each line that stopped
  - product: bracket        # what it was making
    produced: 750           # good units of that lot already made
    downtime: 30 h          # working time lost, restart included
  # If a line stops again, add an entry with the time since the first stop:
  # - {at: 3 days, line: press 1, downtime: 4 h}

# To cap production spending or storage (which needs each product's unit_space):
# limits: {budget: 700000, space: 8000}

# To see the schedule as dates. A day then has the hours of its shifts, not 24.
# stopped_at: 2026-12-21 09:30
# calendar:
#   days: [Mon-Fri]
#   shifts: [06:00-14:00, 14:00-22:00, 22:00-06:00]
#   holidays: [2026-12-25]
#   timezone: Europe/Berlin
