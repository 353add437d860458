"""A spreadsheet's table as the entries of a section."""
