"""Proves how much of a loss no plan can avoid."""
