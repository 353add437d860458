"""Bytes to cells and YAML nodes."""
