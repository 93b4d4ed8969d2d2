# An express that has to overtake the local, at the one station with tracks to spare.
#
#   West ==== Park ==== Middle ==== Bridge ==== East
#                       ======
#
# The express gains 15 min on the local, and the gap between two locals leaves it 11 min: their
# interval less two headways. So the local stands at Middle for 4 min, a headway on each side of the
# express. The places are invented. A thing to try:
#   --set stations.MIDDLE.tracks=2    one track each way: no timetable exists
format: 2
name: Express and local

defaults:
  headway: 2min
  dwell: 1min

stations:
  - {id: WEST, name: West}
  - {id: PARK, name: Park}
  - {id: MIDDLE, name: Middle, tracks: 4, hold: 5min}   # two tracks each way, and time to wait
  - {id: BRIDGE, name: Bridge}
  - {id: EAST, name: East, tracks: 4}

sections:
  - {from: WEST, to: PARK, length: 6 km}
  - {from: PARK, to: MIDDLE, length: 6 km}
  - {from: MIDDLE, to: BRIDGE, length: 6 km}
  - {from: BRIDGE, to: EAST, length: 6 km}

lines:
  - id: L
    name: Local
    route: &route [WEST, PARK, MIDDLE, BRIDGE, EAST]
    directions: &directions [Eastbound, Westbound]
    speed: 60 km/h
    journey_margin: 20%   # the wait at Middle adds 3 min to 27
    service: &day
      - {start: 06:00, end: 10:00, every: 15min}
  - id: X
    name: Express
    route: *route
    directions: *directions
    speed: 120 km/h
    skip: [PARK, MIDDLE, BRIDGE]
    service: *day
