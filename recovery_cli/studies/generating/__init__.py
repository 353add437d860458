"""Random problem files."""
