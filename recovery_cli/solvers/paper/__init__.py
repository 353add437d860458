"""The paper's genetic algorithm and pattern search."""
