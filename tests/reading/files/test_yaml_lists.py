"""The short way through long lists gives what the YAML parser gives."""

import random

from recovery_cli.core.errors import InputError
from recovery_cli.reading.files import yaml_reader
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.yaml_lists import take_plain_lists
from recovery_cli.reading.schema.keys import canonical

TEXT = """name: plant
products:
  - {name: cap 1, demand: 60/h, setupcost: 5e-05,
     price: $2.10}

  - name: lid
    reliability: 95%
disruptions:
- {product: lid, downtime: 1 day 4 h}
- product: cap 1
  downtime: 7
limits: {budget: 5}
"""
SCRAPS = [
    *"\n ,:-#'\"{}[]&*|>",
    "",
    "  ",
    "\n  ",
    ": ",
    "none",
    "null",
    ", name: x",
    ",500",
    "\n---\n",
    "\n- ",
]


def with_places(value):
    if isinstance(value, dict):
        return value.line, [(key, value.lines[key], with_places(part)) for key, part in value.items()]
    return (value.lines, list(map(with_places, value))) if isinstance(value, list) else value


def outcome(text, monkeypatch, large):
    monkeypatch.setattr(yaml_reader, "_LARGE_TEXT", large)
    findings = Findings("f")
    try:
        document = yaml_reader.read_yaml(text, "f", canonical, findings)
        findings.raise_errors()
    except InputError as error:
        return str(error)
    return with_places(document), findings.warnings


def test_both_ways_agree_on_any_edit(monkeypatch):
    assert [plain.key for plain in take_plain_lists(TEXT, "f", canonical)[1]] == ["products", "disruptions"]
    chance, texts = random.Random(0), [TEXT, f'note: "\n{TEXT}end"\n', f"{{\n{TEXT}}}"]
    for _ in range(1500):
        text = TEXT
        for at in chance.sample(range(len(TEXT)), chance.randint(1, 2)):
            text = text[:at] + chance.choice(SCRAPS) + text[at + chance.randint(0, 3) :]
        texts.append(text)
    for text in texts:
        assert outcome(text, monkeypatch, 0) == outcome(text, monkeypatch, 10**9), text
