"""Tells a table's entries from its totals, notes and finished orders."""
