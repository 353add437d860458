"""The exact solver and the two searches, behind one signature."""
