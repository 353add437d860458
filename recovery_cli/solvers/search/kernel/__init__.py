"""The compiled part of the search. Numba compiles every function here, so they keep to arrays and numbers."""
