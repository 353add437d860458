"""The steps of products and orders, the lines that can do them, and how far they have come."""
