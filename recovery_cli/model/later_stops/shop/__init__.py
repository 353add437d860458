"""The handover where lines are tied together."""
