"""YAML's syntax as people get it wrong: what can be mended, and what to say of the rest."""

import re

import yaml

from recovery_cli.core.errors import Diagnostic
from recovery_cli.core.size_limits import TOO_DEEP
from recovery_cli.core.wording import quoted

# Patterns are compiled on first use, which spares the files that need none.
_BARE_COMMA = r"(?im)^( *decimal *: +),(?= *(?:#|$))"
_WIDE_INDENT = "(?m)^[ \xa0]+(?:-\xa0)?|:\xa0"
_UNPRINTABLE = "[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]"


def mend(text: str) -> str:
    """Mends what YAML forbids but has one meaning, without moving any line."""
    if "\t" in text:
        text = re.sub(r"(?<![ \t])[ \t]++$", "", text, flags=re.MULTILINE)
    if "\xa0" in text:
        text = re.sub(_WIDE_INDENT, lambda match: match[0].replace("\xa0", " "), text)
    return re.sub(_BARE_COMMA, r'\1","', text) if " ," in text else text


def syntax_error(error: Exception, text: str, file: str) -> Diagnostic:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        found = re.search(_UNPRINTABLE, text)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        character = quoted(found[0]) if found else "a character"
        return Diagnostic(f"holds {character}, which YAML does not allow", file, str(line))
    mark = error.problem_mark
    if "nesting depth" in str(error.problem):  # The parser looks ahead, and may reach its own limit first.
        return Diagnostic(TOO_DEEP, file, str(mark.line + 1))
    start = text.rfind("\n", 0, mark.index) + 1
    if re.match(r"[ -]*\t", text[start : start + 200]):
        return Diagnostic("is indented with a tab; YAML needs spaces", file, str(mark.line + 1))
    cause = f"broken YAML: {error.problem}"
    if error.context and error.context_mark:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    cause += "; check the indentation, and put quotes around text that holds any of : , [ ] { } #"
    return Diagnostic(cause, file, str(mark.line + 1))
