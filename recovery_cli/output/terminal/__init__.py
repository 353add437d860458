"""Lays text and tables out for a terminal or a pipe."""
