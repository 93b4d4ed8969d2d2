import random

from cbtso.core.platforms import assign_platforms
from cbtso.core.timetable import Timetable
from tests.audit.both_ends import broken, line, train, trains

TURNS_AT_B = "{start: 6:00, end: 7:00, every: 10min, between: [A, B]}"


def tracks(railway, *trips):
    return [trip.tracks for trip in assign_platforms(railway, Timetable(trips)).trips]


def test_each_direction_keeps_to_its_side_and_a_depot_stays_blank():
    railway = line(stations__B__tracks="2", stations__C__tracks="2")
    day = (*trains("CBA", 0, 20), *trains("ABC", 5, 20))
    assert tracks(railway, *day) == [(None, 2, None)] * 2 + [(None, 1, None)] * 2
    assert tracks(line(), *day) == [()] * 4


def test_a_turning_vehicle_keeps_a_track_that_no_through_train_wants():
    railway = line(TURNS_AT_B, stations__B__tracks="2")
    day = (train("AB", 0, vehicle="1"), train("BA", 12, vehicle="1"), train("ABC", 3, vehicle="2"))
    assert tracks(railway, *day) == [(None, 2), (2, None), (None, 1, None)]


def test_every_train_gets_a_track_of_its_own_if_the_station_has_room():
    railway = line(TURNS_AT_B, stations__B__tracks="3", stations__B__reoccupation="30s")
    chance, tried = random.Random(1), 0
    for _ in range(150):
        routes = ("ABC", "CBA", "AB", "BA")
        day = [x for route in routes for x in trains(route, *chance.sample(range(30), 3))]
        if not broken(railway, *day, rule="platform"):
            tried += 1
            assigned = assign_platforms(railway, Timetable(tuple(day))).trips
            assert all(sum(map(bool, trip.tracks)) == 1 for trip in assigned)
            assert broken(railway, *assigned, rule="platform") == []
    assert tried > 20
