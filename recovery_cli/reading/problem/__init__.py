"""A checked `Problem` from a file."""
