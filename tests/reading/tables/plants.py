"""Problem files in which one section is the file `table`."""

# The stop is on a Monday.
PLANT = """stopped_at: 2027-03-01 00:00
defaults: {line: press, production_rate: 100, unit_cost: 1, price: 2, backorder_cost: 0.1}
products: [{name: cap}, {name: lid}, {name: tub}]
"""
ORDERS = PLANT + "orders: table"
CHANGEOVERS = PLANT + "orders: [{name: A, product: cap, quantity: 5}]\nchangeovers: table"
REPAIRS = PLANT + (
    "orders: [{name: A, product: cap, quantity: 5}]\n"
    "calendar: {days: [Mon-Fri], shifts: [06:00-22:00]}\n"
    "disruptions: [{line: press, downtime: {samples: table}}]"
)


def changeovers_of(problem):
    return {(each.from_product, each.to_product): (each.time, each.cost) for each in problem.changeovers}
