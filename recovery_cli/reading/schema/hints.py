"""What an unknown key may have been meant to be.

A key that merely looks alike is never offered: whoever took `min_lot` for `max_lot` would get a wrong plan.
"""

import re
from collections.abc import Collection

from recovery_cli.core.wording import listed

SHORTENED = re.compile(r"[1-9][.,][0-9]{1,5}E\+[12][0-9]")
LOOKS_SHORTENED = "looks like a long code that a spreadsheet shortened; format the column as text"

_OTHER_WORDS = {
    "quantity": ("qty", "amount"),
    "due": ("due_date", "deadline", "delivery_date"),
    "release": ("release_date", "earliest_start"),
    "min_lot": ("moq", "min_batch", "minimum_lot", "min_lot_size", "min_run"),
    "lot_size": ("batch_size", "lot", "batch"),
    "lot_multiple": ("multiple", "pallet", "pack_size"),
    "stock": ("inventory", "on_hand"),
    "line": ("machine", "work_center", "work_centre"),
    "production_rate": ("rate", "speed"),
    "reliability": ("yield",),
    "price": ("unit_price", "selling_price", "sales_price"),
    "disruptions": ("stops", "breakdowns"),
    "allow": ("levers",),
    "closed": ("closures", "maintenance"),
    "overtime": ("extra_shifts",),
    "length": ("duration",),
    "time": ("duration", "setup_time"),
    "cost": ("setup_cost",),
    "downtime": ("duration",),
    "low": ("min", "minimum"),
    "likely": ("mode", "most_likely"),
    "high": ("max", "maximum"),
}


def squashed(text: str) -> str:
    return re.sub(r"[\s_-]", "", text).casefold()


def meant_key(word: str, keys: Collection[str]) -> str | None:
    """The key that this is a slip of the pen for, another word for, or the start of."""
    typed = squashed(word[:100])
    for key in keys:
        if typed in map(squashed, _OTHER_WORDS.get(key, ())):
            return key
    slips = {key: edit_distance(typed, squashed(key)) for key in keys if _bound(key) == _bound(typed)}
    nearest = min(slips, key=slips.__getitem__, default="")
    if nearest and slips[nearest] <= (len(nearest) > 2) + (len(nearest) > 9):
        return nearest
    begun = [key for key in keys if typed in (squashed(key[: cut.start()]) for cut in re.finditer("_", key))]
    return begun[0] if len(begun) == 1 and typed not in ("min", "unit", "change") else None


def _bound(key: str) -> str:
    return "max" if key.startswith("max") else ""


def edit_distance(first: str, second: str) -> int:
    """Letters added, dropped, changed or swapped with a neighbour. Counts no further than 3."""
    if abs(len(first) - len(second)) > 2:
        return 3
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, start=1):
        row = [i]
        for j, other in enumerate(second, start=1):
            steps = [row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (letter != other)]
            if i > 1 and j > 1 and (letter, first[i - 2]) == (second[j - 2], other):
                steps.append(rows[-2][j - 2] + 1)
            row.append(min(steps))
        if min(row) > 2:
            return 3
        rows.append(row)
    return min(rows[-1][-1], 3)


def shortened_hint(name: str) -> str:
    return f"; it {LOOKS_SHORTENED}" if SHORTENED.fullmatch(name) else ""


def key_hint(word: str, keys: Collection[str], home: str = "") -> str:
    """The end of a message about an unknown key. `home` says where else that very key is known."""
    if meant := meant_key(word, keys):
        return f'; did you mean "{meant}"?'
    if home:
        return f"; it belongs {home}"
    return f"; expected {listed(list(keys), 'or', most=len(keys))}"
