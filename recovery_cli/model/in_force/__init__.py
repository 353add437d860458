"""The plan in force: how an issued one is matched to the book, what stays frozen, and what may stay."""
