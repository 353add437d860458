"""Work made of many solves: later stops, explanations, experiments and batches."""
