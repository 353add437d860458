"""From a problem to the instance of its first stop."""
