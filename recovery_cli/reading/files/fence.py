"""Text that was pasted from a chat or a wiki, with the Markdown fence around it."""

import re
from itertools import islice

_FENCE = re.compile(r"(?m)^(?:```+|~~~+) ?[A-Za-z]* *$")
_MOST_FENCES = 100
_YAML_LINE = re.compile(r"\s|-\s|#|[\w-]+:(?:\s|$)|[\w -]{1,30}: \S")


def without_fence(text: str) -> str:
    """No line moves."""
    return _FENCE.sub("", text) if "```" in text or "~~~" in text else text


def inside_fence(text: str) -> str:
    """Without the sentences around the fence, if there is one. No line moves."""
    parts = _FENCE.split(text, _MOST_FENCES) if "```" in text or "~~~" in text else []
    return "\n" * parts[0].count("\n") + parts[1] if len(parts) == 3 else without_fence(text)


def split_at_last_fence(text: str) -> tuple[str, str]:
    """The text up to the fence that closes it, and what follows."""
    fences = list(islice(_FENCE.finditer(text), _MOST_FENCES)) if "```" in text or "~~~" in text else []
    is_closed = 0 < len(fences) < _MOST_FENCES and len(fences) % 2 == 0
    end = fences[-1].end() if is_closed else len(text)
    return text[:end], text[end:]


def unfenced_yaml(text: str) -> str:
    """Also without the sentences around the fence. A line out there that may be a key stays."""
    if "```" not in text and "~~~" not in text:
        return text
    parts = _FENCE.split(text)
    for index in range(0, len(parts), 2) if len(parts) > 2 else ():
        lines = parts[index].split("\n")
        parts[index] = "\n".join(line if _YAML_LINE.match(line) else "" for line in lines)
    return "".join(parts)
