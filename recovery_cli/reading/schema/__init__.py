"""The keys of the problem file, and what each may hold."""
