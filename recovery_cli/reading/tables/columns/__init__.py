"""Finds a table's titles, and which column holds which key."""
