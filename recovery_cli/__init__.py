"""Recovery planning for batch plants."""
