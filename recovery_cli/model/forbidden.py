"""The forbidden changeovers of a plan whose lines are timed alone."""

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.model.instance import Instance
from recovery_cli.model.lineup import Lineup
from recovery_cli.model.modes import NOTHING


def forbidden_changeovers(instance: Instance, lineup: Lineup) -> Indices:
    """How many each line has, from what it is set up for to the job after a rotation's window."""
    lines, changeovers = instance.lines, instance.modes.changeovers
    if not changeovers.forbids_any:
        return np.zeros(len(lines), int)
    each = np.arange(len(lines))
    line = np.concatenate([each, lineup.line, each])
    product = np.concatenate([lines.set_up_for, instance.jobs.product[lineup.job], lines.next_product])
    order = np.argsort(line, kind="stable")
    line, product = line[order], product[order]
    is_change = (line[1:] == line[:-1]) & (product[1:] != NOTHING)
    forbidden = is_change & changeovers.between(product[:-1], product[1:], line[1:]).forbidden
    return np.bincount(line[1:][forbidden], minlength=len(lines))
