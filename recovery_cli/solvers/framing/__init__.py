"""Recasts an instance, so that a search which knows only money and the listed plan can solve it."""
