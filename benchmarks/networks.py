"""Large instances: varied copies of the two Addis Ababa lines, or a grid of crossing lines.

    python -m benchmarks.networks separate large.yaml

In `separate`, each pair of lines shares only its own trunk. In `connected`, each pair's first line
also shares three sections with the second line of the pair before, so all lines form one network.
In `grid`, each pair is a row and a column, which meet other lines only through weighted transfers.
"""

import random
from itertools import chain, pairwise, permutations, product
from pathlib import Path
from typing import Any

import click
import yaml

TEMPLATE = Path(__file__).parents[1] / "instances" / "addis_ababa_round_trips.yaml"
LAYOUTS = ("separate", "connected")

# A pair's own stations, and those of the pair before that take their place when connected.
SECOND_TRUNK = {"EW3": "NS22", "EW4": "NS23", "EW5": "NS24", "EW6": "NS25"}
LENGTH_SPREAD = 0.05  # no two pairs are alike, so one's answer is of no use to another
SPARE_VEHICLES = 2  # a line that came out longer needs more than the original's fleet

TRANSFERS_A_LINE = 8
GRID_INTERVALS = ("10min", "10min", "10min", "20min")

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


def grid(pairs: int = 20, seed: int = 0) -> str:
    """An instance in YAML whose rows and columns cross at stations, from 6:00 to 9:00."""
    chance = random.Random(seed)
    span = range(pairs)
    routes = {f"R{row}": [f"S{row}_{column}" for column in span] for row in span}
    routes |= {f"C{column}": [f"S{row}_{column}" for row in span] for column in span}
    routes = {id: [f"{id}_start", *route, f"{id}_end"] for id, route in routes.items()}
    ways = ("Outbound", "Inbound")
    changes = [
        {"at": f"S{row}_{column}", "from": [feeder, one], "to": [onward, other]}
        for row, column, one, other in product(span, span, ways, ways)
        for feeder, onward in permutations((f"R{row}", f"C{column}"))
    ]
    instance = {
        "format": 1,
        "name": f"A grid of {2 * pairs} lines",
        "defaults": {"dwell": "30s", "headway": "2min", "turnaround": ["4min", "15min"]},
        "stations": [{"id": id} for id in dict.fromkeys(chain(*routes.values()))],
        "sections": [
            {"from": a, "to": b, "run": f"{chance.randint(60, 150)}s"}
            for route in routes.values()
            for a, b in pairwise(route)
        ],
        "lines": [
            {
                "id": id,
                "directions": list(ways),
                "route": route,
                "service": [
                    {"start": "06:00", "end": "09:00", "every": chance.choice(GRID_INTERVALS)}
                ],
            }
            for id, route in routes.items()
        ],
        "transfers": [
            change | {"wait": ["2min", "6min"], "required": False, "weight": chance.randint(1, 9)}
            for change in chance.sample(changes, min(len(changes), TRANSFERS_A_LINE * len(routes)))
        ],
    }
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
@click.argument("layout", type=click.Choice([*LAYOUTS, "grid"]))
@click.argument("out", type=click.Path(path_type=Path, dir_okay=False))
@click.option("--pairs", type=click.IntRange(min=1), default=10, show_default=True)
@click.option("--seed", default=0, show_default=True)
def main(layout: str, out: Path, pairs: int, seed: int) -> None:
    text = grid(pairs, seed) if layout == "grid" else generate(layout, pairs, seed)
    out.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
