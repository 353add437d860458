"""The reproduction of the paper as JSON and CSV."""

from collections.abc import Sequence
from typing import Any

from recovery_cli.studies.paper.reproduce import Reproduction

_ENTRY_KEYS = ("table", "item", "published", "computed", "agrees", "reason", "drifted")
_CHECK_KEYS = ("item", "reference", "computed", "drifted")


def reproduce_document(study: Reproduction) -> dict[str, Any]:
    """The JSON object of `reproduce`."""
    return {
        "entries": [{key: getattr(entry, key) for key in _ENTRY_KEYS} for entry in study.entries],
        "checks": [{key: getattr(check, key) for key in _CHECK_KEYS} for check in study.checks],
    }


def reproduce_rows(study: Reproduction) -> list[Sequence[object]]:
    """For CSV: the headings, and a row for each printed figure."""
    return [_ENTRY_KEYS, *([getattr(entry, key) for key in _ENTRY_KEYS] for entry in study.entries)]
