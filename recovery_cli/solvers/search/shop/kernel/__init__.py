"""The compiled part. A plan is one list of runs, in the order in which they are placed."""
