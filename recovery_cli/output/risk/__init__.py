"""A risk study as tables, data, a workbook, a chart and a report."""
