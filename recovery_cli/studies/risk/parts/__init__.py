"""The five parts of a risk study, one to a file."""
