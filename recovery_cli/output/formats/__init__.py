"""The files that are written: data, workbook, report and chart."""
