"""Small seeded instances that mix the keys of the format in ways nobody would write by hand."""

import random

WORKS = {"start": "07:20", "end": "07:40"}


def random_instance(seed, format):
    """One or two lines on four stations for an hour. It loads, but may have no timetable."""
    draw = random.Random(f"{seed}/{format}")

    def some(chance=0.3, **keys):
        return {key: value for key, value in keys.items() if draw.random() < chance}

    def line(id, route):
        band = {
            "start": "07:00",
            "end": "08:00",
            **draw.choice([{"every": "30min"}, {"per_hour": 2}]),
        }
        keys = some(0.2, fleet=4, weight=2, tolerance="1min", leeway="3min", dwells={"B": "45s"})
        keys |= some(0.15, pins=[{"departs": "07:05"}], first=["07:00", "07:15"])
        keys |= some(0.6, pool="P")
        if format == 2:
            keys |= {"ends": draw.choice(["first", "both"])} | some(resolution="1min")
        if keys.get("ends", "first") == "first":
            keys |= some(one_way=True)
            band |= some(0.15, empty="out")
        elif len(route) == 4:
            band |= some(0.2, speed="35 km/h", dwell="40s")
        return {"id": id, "route": list(route), "service": [band], **keys}

    stations = [
        {"id": id, "lat": 50 + n / 100, "lon": 8, **some(tracks=3, reoccupation="15s")}
        for n, id in enumerate("ABCD")
    ]
    stations[0] |= draw.choice([{"depot": True}, {"depot": False, "tracks": 3}])
    stations[3] |= {"depot": True} | (some(stabling=6) if format == 2 else {})
    sections = [{"from": a, "to": b, "length": "1500m"} for a, b in ("AB", "BC", "CD")]
    sections[1] |= some(block=True, grade="1%")
    sections[2] |= some(tracks=1)
    lines = [line("L", "ABCD"), line("M", draw.choice(["ABC", "DCBA", "DCB"]))][
        : draw.randint(1, 2)
    ]
    for each in lines[1:]:
        stations["ABCD".index(each["route"][-1])].setdefault("tracks", 3)
    lines[0] |= some(0.2, skip=["C"])
    defaults = {"speed": "40 km/h", "hold": "4min", "journey_margin": "50%"}
    defaults |= {"turnaround": ["3min", "30min"]}
    defaults |= some(buffer="15s", supplement="5%", headway="90s", dwell_supplement="5s")
    instance = {
        "format": format,
        "name": f"Random {seed}",
        "timezone": "Europe/Berlin",
        "agency": {"name": "Rail", "url": "https://example.org"},
        "defaults": defaults,
        "stations": stations,
        "sections": sections,
        "lines": lines,
    }
    instance |= some(
        0.4,
        closures=[{"between": ["A", "B"], **WORKS, **some(0.7, cancel=True)}],
        speed_limits=[
            {"between": ["B", "C"], **WORKS, "speed": "25 km/h", **some(0.7, cancel=True)}
        ],
    )
    instance |= some(
        0.2,
        extras=[{"line": "L", "departs": ["07:10", "07:30"]}],
        junctions=[{"at": "B", "moves": [["A", "B"], ["C", "B"]], "separation": "1min"}],
        robustness={"budget": "3%", "placement": "even"},
        objective=draw.choice([["vehicles", "travel_time"], ["spacing"], ["transfer_wait"]]),
        vehicles=[
            {
                "id": "V",
                "length": "40m",
                "acceleration": "1 m/s2",
                "braking": "1 m/s2",
                "top_speed": "80 km/h",
            }
        ],
    )
    if "vehicles" in instance:
        defaults |= {"vehicle": "V"} | some(0.5, signalling="moving_block")
    if len(lines) == 2:
        ends = {"from": ["L", "Outbound"], "to": ["M", "Outbound"]}
        wait = {"wait": ["2min", "30min"], "required": draw.random() < 0.5}
        if lines[1]["route"][-1] != "B":
            instance |= some(0.5, transfers=[{"at": "B", **ends, **wait}])
    return instance
