"""A plan as things to do: how it differs from the listed plan, or from the plan in force."""
