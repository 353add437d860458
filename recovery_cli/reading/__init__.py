"""From a planner's files to a checked problem or plan."""
