# Addis Ababa Light Rail in the long-term plan: 15 trains an hour a line, 2 minutes on the trunk.
# Station names and positions, from the extended file: OpenStreetMap contributors (ODbL).
format: 2
extends: addis_ababa.yaml
name: Addis Ababa Light Rail, long-term plan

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
  # The shared track runs at the 2 min that it is built for, with no buffer.
  - {from: EW16, to: EW17, buffer: null}
  - {from: EW17, to: EW18, buffer: null}
  - {from: EW18, to: EW19, buffer: null}
  - {from: EW19, to: EW20, buffer: null}
  # Assumed. At 30 km/h this block stays taken for over 4 min, and a train is due every 4 min.
  - {from: NS11, to: NS12, speed: 40 km/h}
