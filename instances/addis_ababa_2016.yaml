# Addis Ababa Light Rail as operated in 2016: every 15 or 20 minutes from both ends.
# Station names and positions, from the extended file: OpenStreetMap contributors (ODbL).
#
# Published: the hours, the intervals, the end-to-end times and the turns. The empty runs are left
# for `solve` to find. The operator ran three a line before 06:00 and three after 22:00.
# Assumed: each end-to-end time, less the stops, is shared among the sections by length.
format: 2
extends: addis_ababa.yaml
name: Addis Ababa Light Rail, 2016 service

defaults:
  supplement: null   # the published times are used as they are

lines:
  - id: EW
    # 50min 41s out and 52min 25s back, with the stops
    runs: [163s, 141s, 111s, 112s, 93s, 126s, 139s, 104s, 104s, 96s, 100s,
           123s, 87s, 75s, 84s, 57s, 73s, 89s, 95s, 94s, 100s]
    runs_back: [105s, 98s, 100s, 93s, 77s, 59s, 88s, 79s, 91s, 129s, 105s,
                101s, 108s, 109s, 147s, 131s, 98s, 117s, 117s, 147s, 171s]
    service: &day
      - {start: 06:00, end: 08:00, every: 20min}
      - {start: 08:00, end: 19:00, every: 15min}
      - {start: 19:00, end: 22:00, every: 20min}
  - id: NS
    # 56min 2s out and 51min 27s back, with the stops
    runs: [168s, 145s, 93s, 171s, 148s, 340s, 96s, 105s, 83s, 156s, 75s,
           98s, 119s, 126s, 102s, 128s, 148s, 106s, 105s, 162s, 128s]
    runs_back: [115s, 147s, 94s, 95s, 134s, 116s, 92s, 113s, 108s, 88s, 68s,
                141s, 75s, 94s, 87s, 306s, 134s, 154s, 84s, 131s, 151s]
    service: *day

# The published far-end turns are the shortest allowed; the longest are assumed.
# The published depot turns (13min 25s at EW1, 7min 38s at NS6) would make the cycle 122 min and
# need a ninth car a line, so they are assumed to include waiting over a minimum of 4min.
stations:
  - {id: EW1, turnaround: [4min, 15min]}
  - {id: NS6, turnaround: [4min, 15min]}
  - {id: EW22, turnaround: [5min 19s, 15min]}
  - {id: NS27, turnaround: [7min 3s, 15min]}

# Assumed: no connection was timed.
transfers: []
