"""What many tests share."""

import re
from pathlib import Path
from textwrap import dedent

from cbtso.instance import loads

INSTANCES = Path(__file__).resolve().parent.parent / "instances"


def network(yaml_text, overrides=None):
    """The network of an indented YAML text, which may leave out `format` and `name`."""
    text = dedent(yaml_text)
    for key, value in (("format", "1"), ("name", "Test")):
        if not re.search(f"^{key}:", text, re.MULTILINE):
            text += f"\n{key}: {value}"  # at the end, so that line numbers hold
    return loads(text, overrides, folder=INSTANCES)
