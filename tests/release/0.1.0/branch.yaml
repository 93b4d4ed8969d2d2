# Single track from CSV tables, with a service that runs past midnight.
format: 1
name: Branch
defaults: {speed: 60 km/h, hold: 5min, journey_margin: 50%, reception: 60s, expedition: 30s}
stations: tables/stations.csv
sections: tables/sections.csv
lines:
  - id: S
    route: [A, L, C]
    fleet: 3
    service:
      - {start: 23:00, end: 01:00, every: 30min}
