"""Plans groups of lines that share nothing, each on its own."""
