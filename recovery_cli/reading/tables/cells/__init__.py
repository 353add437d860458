"""Turns a table's cells into values like those of the problem file."""
