"""Text that was pasted from a chat or a wiki, with the Markdown fence around it."""

import re

_FENCE = re.compile(r"(?m)^(?:```+|~~~+) ?[A-Za-z]* *$")
_YAML_LINE = re.compile(r"\s|-\s|#|[\w-]+:(?:\s|$)|[\w -]{1,30}: \S")


def without_fence(text: str) -> str:
    """No line moves."""
    return _FENCE.sub("", text) if "```" in text or "~~~" in text else text


def unfenced_yaml(text: str) -> str:
    """Also without the sentences around the fence. A line out there that may be a key stays."""
    if "```" not in text and "~~~" not in text:
        return text
    parts = _FENCE.split(text)
    for index in range(0, len(parts), 2) if len(parts) > 2 else ():
        lines = parts[index].split("\n")
        parts[index] = "\n".join(line if _YAML_LINE.match(line) else "" for line in lines)
    return "".join(parts)
