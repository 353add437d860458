"""A `Plan` from a saved or edited export."""
