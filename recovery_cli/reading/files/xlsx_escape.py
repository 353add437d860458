"""How a workbook spells the characters that XML cannot hold: a carriage return is `_x000D_`."""

import re

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4})|[\0-\x08\x0b-\x1f\ufffe\uffff]")


def escape(text: str) -> str:
    """The text as a workbook must store it, so that a name such as `a_x0041_` comes back as typed."""
    return _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescape(text: str) -> str:
    if "_x" not in text:
        return text
    decoded = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    # A character past U+FFFF is spelled as two halves.
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
