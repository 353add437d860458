"""Places runs one at a time on real time, where they may wait for steps, tools, people and material."""
