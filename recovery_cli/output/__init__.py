"""Results as tables, data files, charts and reports."""
