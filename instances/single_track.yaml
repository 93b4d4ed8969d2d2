# A single-track branch where the half-hourly trains can cross only at one loop.
#
#   Harbour ---- Mill ---- Loop ---- Quarry ---- Summit
#                         ======
#
# Of two trains that cross, the first to arrive stands for 90 s: `reception` until the other is in,
# then `expedition` until it may leave. The places are invented. Things to try:
#   --set stations.LOOP.tracks=1              nowhere to cross: no timetable exists
#   --set "lines.B.service[0].every=60min"    one train is enough, and it never waits
format: 2
name: Single-track branch

defaults:
  dwell: 30s
  hold: 3min        # long enough to wait for the opposite train
  reception: 60s    # between two trains arriving from opposite sides
  expedition: 30s   # from one train leaving a section to the opposite one entering it

stations:
  - {id: HARBOUR, name: Harbour}
  # Between two single-track sections, `tracks` says whether trains can cross.
  - {id: MILL, name: Mill, tracks: 1}
  - {id: LOOP, name: Loop, tracks: 2}
  - {id: QUARRY, name: Quarry, tracks: 1}
  - {id: SUMMIT, name: Summit, tracks: 1}

sections:
  - {from: HARBOUR, to: MILL, length: 6 km, run: 6min, tracks: 1}
  - {from: MILL, to: LOOP, length: 6 km, run: 6min, tracks: 1}
  - {from: LOOP, to: QUARRY, length: 4 km, run: 5min, tracks: 1}
  - {from: QUARRY, to: SUMMIT, length: 4 km, run: 5min, tracks: 1}

lines:
  - id: B
    name: Branch
    route: [HARBOUR, MILL, LOOP, QUARRY, SUMMIT]
    directions: [Uphill, Downhill]
    service:
      - {start: 06:00, end: 22:00, every: 30min}
