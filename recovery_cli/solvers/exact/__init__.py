"""Proves the best lot sizes in the listed order."""
