"""The search for plants whose lines are tied together."""
