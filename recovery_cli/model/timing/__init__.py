"""When runs take place, and how late their units are."""
