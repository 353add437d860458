"""Text to numbers, dates and units."""
