"""Large instances, made of varied copies of the two Addis Ababa lines.

    python -m benchmarks.networks separate large.yaml

In `separate`, each pair of lines shares only its own trunk. In `connected`, each pair's first line
also shares three sections with the second line of the pair before, so all lines form one network.
"""

import random
from pathlib import Path
from typing import Any

import click
import yaml

TEMPLATE = Path(__file__).parents[1] / "instances" / "addis_ababa.yaml"
LAYOUTS = ("separate", "connected")

# A pair's own stations, and those of the pair before that take their place when connected.
SECOND_TRUNK = {"EW3": "NS22", "EW4": "NS23", "EW5": "NS24", "EW6": "NS25"}
LENGTH_SPREAD = 0.05  # no two pairs are alike, so one's answer is of no use to another
SPARE_VEHICLES = 2  # a line that came out longer needs more than the original's fleet

Item = dict[str, Any]


def generate(layout: str, pairs: int = 10, seed: int = 0) -> str:
    """An instance in YAML with two lines and 592 trips for each pair."""
    template = yaml.load(TEMPLATE.read_bytes(), yaml.BaseLoader)
    chance = random.Random(seed)
    instance: Item = {
        "format": 1,
        "name": f"{pairs} {layout} pairs of lines",
        "defaults": template["defaults"],
    }
    for number in range(1, pairs + 1):
        shared = SECOND_TRUNK if layout == "connected" and number > 1 else {}
        for key, items in _copy_of_pair(template, number, shared, chance).items():
            instance.setdefault(key, []).extend(items)
    return yaml.safe_dump(instance, sort_keys=False, default_flow_style=None, width=100)


def _copy_of_pair(
    template: Item, number: int, shared: dict[str, str], chance: random.Random
) -> dict[str, list[Item]]:
    ids = {
        item["id"]: f"{item['id']}_{number}" for item in template["stations"] + template["lines"]
    }
    ids |= {own: f"{theirs}_{number - 1}" for own, theirs in shared.items()}
    own = {
        "lines": template["lines"],
        "transfers": template["transfers"],
        "junctions": template["junctions"],
        "stations": [each for each in template["stations"] if each["id"] not in shared],
        "sections": [s for s in template["sections"] if not {s["from"], s["to"]} <= shared.keys()],
    }
    pair: dict[str, list[Item]] = _renamed(own, ids)
    for item in pair["stations"] + pair["lines"]:
        item["name"] += f" {number}"
    for line in pair["lines"]:
        line["fleet"] = int(line["fleet"]) + SPARE_VEHICLES
    for section in pair["sections"]:
        scale = 1 + chance.uniform(-LENGTH_SPREAD, LENGTH_SPREAD)
        section["length"] = f"{round(int(section['length'].removesuffix('m')) * scale)}m"
    return pair


def _renamed(value: Any, ids: dict[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(each, ids) for key, each in value.items()}
    if isinstance(value, list):
        return [_renamed(each, ids) for each in value]
    return ids.get(value, value)


@click.command(help="Write a large instance to OUT.")
@click.argument("layout", type=click.Choice(LAYOUTS))
@click.argument("out", type=click.Path(path_type=Path, dir_okay=False))
@click.option("--pairs", type=click.IntRange(min=1), default=10, show_default=True)
@click.option("--seed", default=0, show_default=True)
def main(layout: str, out: Path, pairs: int, seed: int) -> None:
    out.write_text(generate(layout, pairs, seed), "utf-8")


if __name__ == "__main__":
    main()
