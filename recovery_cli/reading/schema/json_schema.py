"""The problem file's JSON Schema, for editors. Running this module prints it."""

import json

from recovery_cli.reading.schema.keys import PROBLEM

SCHEMA_FILE = "problem.schema.json"


def json_schema() -> str:
    """The text of problem.schema.json."""
    from pydantic.json_schema import GenerateJsonSchema

    generator = GenerateJsonSchema()
    schema = generator.generate(PROBLEM.written_as())
    heading = {"$schema": generator.schema_dialect, "title": "recovery problem file"}
    either = {"anyOf": [{"required": [key]} for key in ("recovery_cycles", "orders", "operations")]}
    return json.dumps(heading | schema | either, indent=2) + "\n"


if __name__ == "__main__":
    print(json_schema(), end="")
