"""How a workbook spells the characters that XML cannot hold: a carriage return is `_x000D_`."""

import re

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")


def unescape(text: str) -> str:
    if "_x" not in text:
        return text
    decoded = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    # A character past U+FFFF is spelled as two halves.
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
