"""Proves that a line cannot avoid a forbidden changeover, from which products can lead to which."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from recovery_cli.core.arrays import Flags, Indices
from recovery_cli.model.instance import Instance
from recovery_cli.model.modes import NOTHING
from recovery_cli.solvers.search.kernel.state import State

_MOST_PRODUCTS = 500
"""On one line. The work grows with the cube."""


def dead_ends(instance: Instance, state: State) -> Iterator[str]:
    """At most one reason for each line. Finding none does not mean that there is a plan."""
    if not instance.modes.changeovers.forbids_any:
        return
    for line, name in enumerate(instance.lines.names):
        if reason := next(_reasons(instance, state, line), None):
            yield f"line {name} cannot avoid a forbidden changeover: {reason}"


def _reasons(instance: Instance, state: State, line: int) -> Iterator[str]:
    lines, modes, jobs = instance.lines, instance.modes, state.jobs
    own = np.flatnonzero(jobs["home"] == line)
    is_guest = (jobs["home"] != line) & jobs["may_move"] & lines.is_open[line]
    is_guest &= np.isin(jobs["product"], modes.product[modes.line == line])
    must_run = ((jobs["needs_run"] | (jobs["least"] > jobs["base"])) & ~jobs["may_move"])[own]
    # The listed order, between what the line is set up for and the job after a rotation's window.
    listed = np.concatenate([[lines.set_up_for[line]], jobs["product"][own], [lines.next_product[line]]])
    certain = np.flatnonzero(np.concatenate([[True], must_run, [listed[-1] != NOTHING]])).tolist()
    keeps_order, last = not state.lines[line]["may_reorder"], len(listed) - 1

    def name(place: int) -> str:
        role = {0: ", which it is set up for,", last: " after the window"}.get(place, "")
        return instance.problem.products[int(listed[place])].name + role

    if keeps_order and not (is_guest.any() or jobs["may_split"][own].any()):
        forbidden = modes.changeovers.between(listed[:-1], listed[1:], np.array(line)).forbidden
        for before, after in pairwise(certain):
            if after == before + 1 and forbidden[before]:
                yield f"the listed order goes from {name(before)} to {name(after)}, and it may not reorder"

    products = np.unique(np.concatenate([jobs["product"][own], jobs["product"][is_guest]]))
    if len(products) > _MOST_PRODUCTS:
        return
    node = np.concatenate([[0], 1 + np.searchsorted(products, listed[1:-1]), [len(products) + 1]])
    leads_to = _leads_to(instance, np.concatenate([listed[:1], products, listed[-1:]]), line)
    if keeps_order:
        pairs = list(pairwise(certain))
    else:
        places = np.take(certain, np.unique(node[certain], return_index=True)[1])
        blocked = ~leads_to[np.ix_(node[places], node[places])]
        pairs = places[np.argwhere(np.triu(blocked & blocked.T))[:1]].tolist()
    for before, after in pairs:
        if not leads_to[node[before], node[after]]:
            back = "" if keeps_order or before == 0 or after == last else ", and so has every way back"
            yield f"every way from {name(before)} to {name(after)} has one{back}"


def _leads_to(instance: Instance, products: Indices, line: int) -> Flags:
    """Row to column, directly or by way of others. Nothing leads to the first, or on from the last."""
    ways = ~instance.modes.changeovers.between(products[:, None], products, np.array(line)).forbidden
    ways[1:, 0] = ways[-1, :-1] = False
    for _ in range(len(products).bit_length()):
        weights = ways.astype(np.float32)
        ways = weights @ weights > 0
    return ways
