from dataclasses import replace

import pytest
from pytest import approx

from cbtso.core.equipment import Alignment, Flow, SlowZone, Vehicle
from cbtso.engineering import passengers, signalling
from cbtso.engineering.braking import ImpossiblePhysics, braking_distance
from cbtso.engineering.running import profile, profiles

KMH = 1 / 3.6
TRAM = Vehicle(id="T", length=30, acceleration=1, braking=1.1, top_speed=70 * KMH)

# Metres, km/h and seconds of each section in the Addis Ababa running-time study.
PLAIN_RUNS = """
1200,65,83.70 1032,65,74.39 763,65,59.49 800,65,61.54 665,65,54.07 910,65,67.63
1026,65,74.06 769,65,59.83 716,65,56.89 686,65,55.23 627,65,51.96 974,65,71.18
615,65,51.30 533,65,46.75 580,65,49.36 385,65,38.56 500,60,45.91 628,60,53.59
675,65,54.62 672,65,54.45 699,50,63.59 890,65,66.53 785,65,60.71 475,65,43.54
935,65,69.02 801,65,61.60 1909,60,130.45 495,45,51.53 550,65,47.70 403,65,39.55
848,50,74.31 531,50,51.49 679,35,79.12 751,65,58.83 607,50,56.96 553,65,47.86
885,65,66.25 683,50,62.43
"""


@pytest.mark.parametrize("case", [*PLAIN_RUNS.split(), "100,65,19.54"])
def test_plain_runs(case):
    metres, limit, seconds = map(float, case.split(","))
    assert profile(TRAM, Alignment(metres, limit * KMH)).time == approx(seconds, abs=0.006)


def test_a_slow_zone():
    plain = Alignment(1200, 65 * KMH)
    slowed = replace(plain, slow_zones=(SlowZone(500, 530, 20 * KMH),))
    assert profile(TRAM, slowed).time - profile(TRAM, plain).time == approx(12.0, abs=0.05)
    assert slowed.reversed().slow_zones[0][:2] == (670, 700)


def test_a_climb_slows_the_start_and_helps_the_brakes():
    expected = 100 + 5 * (1 / 0.51 + 1 / 1.59)
    assert profile(TRAM, Alignment(1000, 10, 0.05)).time == approx(expected)


def test_a_passing_train_brakes_only_for_the_next_limit():
    first, second = profiles(TRAM, [Alignment(1000, 10), Alignment(1000, 5)], [True, False, True])
    assert first.time == approx(100 + 5 + 25 / 20 / 1.1)
    assert second.time == approx(200 + 2.5 / 1.1)


def test_a_profile_can_be_drawn():
    curve = list(profile(TRAM, Alignment(1000, 10)).curve(steps=2))
    assert (curve[1], curve[-1]) == (approx((25, 50**0.5)), (1000, 0))


@pytest.mark.parametrize(
    ("speed", "grade", "metres"), [(50, -0.055, 209.2), (70, -0.05, 370.7), (70, 0.05, 126.9)]
)
def test_braking_distance(speed, grade, metres):
    assert braking_distance(speed * KMH, 1, grade) == approx(metres, abs=0.05)


def test_a_fall_that_the_brakes_cannot_hold():
    with pytest.raises(ImpossiblePhysics):
        braking_distance(10, 0.98, -0.1)


def test_door_flow():
    assert passengers.door_flow_dwell(254 + 254, 4) == 37.75


@pytest.mark.parametrize(
    ("flow", "crowd", "flow_time", "dwell"),
    [(Flow(656, 0), 21, 31.10, 53), (Flow(0, 648), 20, 16.78, 37)],
)
def test_regression(flow, crowd, flow_time, dwell):
    assert passengers.busiest_door(max(flow), 330, 4) == crowd
    assert passengers.flow_time(crowd, boarding=flow.boarding > 0) == approx(flow_time, abs=0.01)
    assert passengers.regression_dwell(flow, 330, 4) == dwell


def test_the_stop_that_the_study_misfiles():
    assert passengers.regression_dwell(Flow(584, 0), 330, 4) == 45


@pytest.mark.parametrize("others", [0, 300, 900])
def test_more_passengers_never_shorten_a_stop(others):
    for flow in (lambda n: Flow(n, others), lambda n: Flow(others, n)):
        stops = [passengers.regression_dwell(flow(n), 330, 4) for n in range(0, 4000, 25)]
        assert stops == sorted(stops)


def test_loads_and_trains():
    assert passengers.loads([Flow(100, 0), Flow(50, 30), Flow(0, 120)]) == [100, 120]
    assert passengers.trains_needed(2679, 286) == 11
    assert passengers.trains_needed(7696, 572) == 15
    assert passengers.passengers_an_hour(104, 286) == approx(8910)


def one_train(metres):
    speeds = [speed * KMH for speed in (20, 30, 45, 55, 70)]
    return [signalling.one_train_headway(metres / v, v, 59) for v in speeds]


def test_one_train_to_a_section():
    assert one_train(1972) == approx([435.4, 314.9, 235.7, 207.6, 181.2], abs=0.06)
    assert one_train(1260) == approx([307.2, 229.4, 178.8, 161.0, 144.6], abs=0.06)
    assert one_train(735) == approx([212.7, 166.4, 136.8, 126.6, 117.6], abs=0.06)
    minutes = [max(a, 2 * b) / 60 for a, b in zip(one_train(1972), one_train(735), strict=True)]
    assert minutes == approx([7.26, 5.55, 4.56, 4.22, 3.92], abs=0.006)


@pytest.mark.parametrize(
    ("system", "seconds"),
    [("three_aspect", [38.9, 32.6]), ("cab", [32.5, 27.9]), ("moving_block", [21.4, 17.8])],
)
def test_close_in(system, seconds):
    found = [signalling.close_in(system, TRAM, *g) for g in ((0.012, -0.01), (0.055, 0.01))]
    assert found == approx(seconds, abs=0.06)


def test_station_and_junction_headways():
    times = [signalling.close_in("three_aspect", TRAM, *g) for g in ((0.012, -0.01), (0.055, 0.01))]
    assert [round(signalling.station_headway(t, 40)) for t in times] == [104, 98]
    assert signalling.junction_headway(times[0], TRAM) == approx(91.7, abs=0.05)
