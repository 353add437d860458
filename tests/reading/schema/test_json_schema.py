import json
from pathlib import Path

from recovery_cli.reading.schema.json_schema import SCHEMA_FILE, json_schema

SCHEMA = json.loads(json_schema())


def test_the_committed_schema_is_current():
    """Renew it with: python -m recovery_cli.reading.schema.json_schema > configs/problem.schema.json"""
    assert json.loads((Path(__file__).parents[3] / "configs" / SCHEMA_FILE).read_text()) == SCHEMA


def test_it_tells_an_editor_what_is_needed_and_allowed():
    assert set(SCHEMA["required"]) == {"time_unit", "products"}
    assert SCHEMA["anyOf"] == [{"required": [key]} for key in ("recovery_cycles", "orders", "operations")]
    assert "week" in SCHEMA["properties"]["time_unit"]["enum"]
    product = SCHEMA["properties"]["products"]["anyOf"][0]["items"]
    assert SCHEMA["additionalProperties"] is product["additionalProperties"] is False
    assert {"type": "number", "minimum": 0, "maximum": 1} in product["properties"]["reliability"]["anyOf"]
    assert all(key["description"] for key in product["properties"].values())
