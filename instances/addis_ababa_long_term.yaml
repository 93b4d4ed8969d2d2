# Addis Ababa Light Rail in the long-term plan: 15 trains an hour a line, 2 minutes on the trunk.
# Station names and positions, from the extended file: OpenStreetMap contributors (ODbL).
format: 1
extends: addis_ababa_round_trips.yaml
name: Addis Ababa Light Rail, long-term plan

defaults:
  headway: 2min   # the planned interval on the shared track

lines:
  - id: EW
    fleet: null   # no limit: the timetable says how many coupled pairs the plan needs
    # Assumed: the planned rate runs all day.
    service: &day
      - {start: 05:00, end: 23:00, per_hour: 15}
  - id: NS
    fleet: null
    service: *day

sections:
  # Assumed. At 30 km/h this block stays taken for 255 s, and a train is due every 240 s.
  - {from: NS11, to: NS12, speed: 40 km/h}
