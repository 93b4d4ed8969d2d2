"""The figures of the Addis Ababa capacity study, as the tables give them."""

from dataclasses import replace

import pytest

from cbtso.analysis.capacity import loads, service, signals
from cbtso.core.equipment import Flow, Vehicle
from tests.support import network

CAR = Vehicle(id="car", length=30, acceleration=1, braking=1.1, top_speed=70 / 3.6, capacity=286)
PAIR = replace(CAR, length=59, braking=1, capacity=572, units=2)
SERVICE = "service: [{start: 06:00, end: 07:00, per_hour: 10}]"


def equipped(vehicle, lengths, routes=("A, B, C",), changes=None):
    text = f"""
        defaults: {{speed: 30 km/h}}
        stations: [{{id: A}}, {{id: B}}, {{id: C}}]
        sections:
          - {{from: A, to: B, length: {lengths[0]}m}}
          - {{from: B, to: C, length: {lengths[1]}m}}
        lines: [{", ".join(f"{{id: L{n}, route: [{r}], {SERVICE}}}" for n, r in enumerate(routes))}]
    """
    net = network(text, changes)
    return replace(net, lines={id: replace(x, vehicle=vehicle) for id, x in net.lines.items()})


def one_train(net):
    return [x["one_train"] for x in signals.systems_by_speed(net).records() if x["line"] == "L0"]


@pytest.mark.parametrize(
    ("length", "seconds"),
    [
        (1972, [435.4, 314.9, 235.7, 207.6, 181.2]),
        (1260, [307.2, 229.4, 178.8, 161.0, 144.6]),
        (735, [212.7, 166.4, 136.8, 126.6, 117.6]),
    ],
)
def test_one_train_to_a_section_at_each_speed(length, seconds):
    assert one_train(equipped(PAIR, (length, 100))) == pytest.approx(seconds, abs=0.06)


def test_a_shared_section_counts_for_both_lines():
    minutes = [x / 60 for x in one_train(equipped(PAIR, (1972, 735), ("A, B, C", "B, C")))]
    assert minutes == pytest.approx([7.26, 5.55, 4.56, 4.22, 3.92], abs=0.006)


def test_each_system_closes_the_trains_up():
    net = equipped(CAR, (735, 735), changes={"defaults.dwell": "40s"})
    found = {x["system"]: x["min_interval"] for x in signals.systems(net).records()}
    # On the level: 10.95 + 2.30 + (1/0.75 + 2.4) × 5.934 + 0.09 + 5 = 40.5 s to close in.
    assert found["three_aspect"] == pytest.approx(40.5 + 40 + 25, abs=0.05)
    assert found["one_train"] > found["three_aspect"] > found["cab"] > found["moving_block"]


def test_passengers_an_hour():
    (line,) = service.lines(
        equipped(CAR, (735, 735), changes={"defaults.headway": "104s"})
    ).records()
    assert line["passengers_per_hour"] == pytest.approx(8910)


def test_cars_count_coupled_units():
    (line,) = service.lines(equipped(PAIR, (1000, 1000))).records()
    assert (line["round_trip"], line["vehicles"], line["cars"]) == (2 * (270 + 300), 4, 8)


@pytest.mark.parametrize(("vehicle", "peak", "needed"), [(CAR, 2679, 11), (PAIR, 7696, 15)])
def test_trains_needed(vehicle, peak, needed):
    net = equipped(vehicle, (735, 735))
    out, back = net.lines["L0"].itineraries
    out = replace(out, demand=(Flow(1000, 0), Flow(peak - 800, 200), Flow(0, peak)))
    net = replace(net, lines={"L0": replace(net.lines["L0"], itineraries=(out, back))})
    assert [x["load"] for x in loads.by_section(net).records()] == [1000, peak]
    (band,) = loads.by_band(net).records()
    assert (band["section"], band["needed_per_hour"]) == ("B-C", needed)


@pytest.mark.parametrize(
    ("changes", "expected"), [({}, 436), ({"sections.A-B.headway": "8min"}, 480)]
)
def test_only_a_derived_headway_follows_the_speed(changes, expected):
    text = f"""
        defaults: {{vehicle: pair, signalling: one_train}}
        vehicles:
          - {{id: pair, length: 59m, acceleration: 1 m/s2, braking: 1 m/s2, top_speed: 70 km/h}}
        stations: [{{id: A}}, {{id: B}}]
        sections: [{{from: A, to: B, length: 1972m}}]
        lines: [{{id: L, route: [A, B], {SERVICE}}}]
    """
    slowest = next(service.speeds(network(text, changes)).records())
    assert (slowest["speed"], slowest["min_interval"]) == (20, expected)
