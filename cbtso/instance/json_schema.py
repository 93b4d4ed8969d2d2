"""The JSON Schema that editors use to complete and check an instance.

To renew it: python -m cbtso.instance.json_schema > models/instance.schema.json
"""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from cbtso.instance.listings import LISTINGS
from cbtso.instance.schema import InstanceKeys
from cbtso.instance.yaml_path import IDENTIFYING_KEYS


class _ForEditors(GenerateJsonSchema):
    """Leaves out Python's titles, defaults and class suffixes, which no instance file uses."""

    def normalize_name(self, name: str) -> str:
        return super().normalize_name(name).removesuffix("Keys")

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> dict[str, Any]:
        inner = schema["schema"]
        if inner["type"] == "nullable":
            return self.generate_inner(inner)
        return self.nullable_schema({"type": "nullable", "schema": inner})


def json_schema() -> dict[str, Any]:
    schema = InstanceKeys.model_json_schema(schema_generator=_ForEditors)
    # A file that extends another spells out only what differs, so completeness is conditional.
    complete: dict[str, Any] = {"required": schema.pop("required"), "properties": {}}
    for collection, keys in IDENTIFYING_KEYS.items():
        listing = schema["properties"][collection]
        listing = next((x for x in listing.get("anyOf", ()) if "items" in x), listing)
        item = schema["$defs"][listing["items"]["$ref"].rpartition("/")[2]]
        complete["properties"][collection] = {
            "minItems": listing.pop("minItems", 0),
            "items": {"required": item["required"]},
        }
        item["required"] = list(keys)
    for collection in LISTINGS:
        listing = schema["properties"][collection]
        if "anyOf" in listing:  # it is optional
            listing["anyOf"].append({"type": "string"})
        else:
            listing["type"] = ["array", "string"]
        listing["description"] += " Or the name of a CSV or xlsx file."
    return {
        "$schema": _ForEditors.schema_dialect,
        **schema,
        "if": {"required": ["extends"]},
        "else": complete,
    }


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
