"""Lots in the listed order as a mathematical program."""
