"""From the plan in force to the instance of a later stop."""
