"""The experiments as tables, data and charts."""
