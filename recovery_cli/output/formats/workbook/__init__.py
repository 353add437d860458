"""A plan as an XLSX workbook."""
