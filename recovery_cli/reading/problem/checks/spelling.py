"""Tells a slip of the pen from another name."""

import re
import unicodedata

from recovery_cli.reading.schema.hints import edit_distance

MOST_COMPARISONS = 20_000


def plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")


def is_slip(name: str, line: str) -> bool:
    """`pres 2` and `Press-02` are slips for `press 2`. `press 3`, `press B` and `pressB` are other lines."""
    words, others = _words(name), _words(line)
    if "".join(words) == "".join(others):
        return True
    differing = [pair for pair in zip(words, others, strict=False) if pair[0] != pair[1]]
    if len(words) != len(others) or len(differing) != 1:
        return False
    word, other = differing[0]
    return len(other) > 3 and (word + other).isalpha() and edit_distance(word, other) == 1


def _words(name: str) -> list[str]:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:100]))
    return [
        word.lstrip("0") or "0"
        for word in re.findall(r"[0-9]+(?:\.[0-9]+)*|[^\W\d_]+|[^\w\s.-]", spaced.casefold())
    ]
