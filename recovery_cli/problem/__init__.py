"""What the planner wrote, checked and in one time unit."""
