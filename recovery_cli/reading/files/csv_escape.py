"""Keeps a spreadsheet from running a CSV file's text as a formula."""

import re

# Text that already has apostrophes before a formula gets one more, so that no two names meet.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def escape(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text
