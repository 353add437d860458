"""The defaults and limits of a risk study. They stand alone so that `--help` loads no solver."""

DEFAULT_DRAWS = 200
MOST_DRAWS = 10_000
DEFAULT_SECONDS = 120.0
