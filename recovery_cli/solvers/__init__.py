"""The ways to choose a plan, behind one signature and one registry."""
