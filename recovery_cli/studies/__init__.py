"""Experiments made of many plans."""
