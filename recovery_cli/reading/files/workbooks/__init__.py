"""The formats in which spreadsheet programs save, each as sheets of cells."""
