"""Whether a problem's values fit together. Knows nothing of files.

While a file is being read, a value that was refused stands as NaN. Every check lets NaN pass, so
the other faults can be reported in the same run.
"""

from recovery_cli.reading.problem.checks.bounds import too_many_lots
from recovery_cli.reading.problem.checks.verdict import check, review

__all__ = ["check", "review", "too_many_lots"]
