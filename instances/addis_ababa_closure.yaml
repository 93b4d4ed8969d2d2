# The design day with one East-West track shut for two hours at midday.
# Assumed: crossovers at both stations. Where the real ones lie is not known.
format: 2
name: Addis Ababa Light Rail, midday closure
extends: addis_ababa.yaml

closures:
  - {between: [EW7, EW8], start: 12:00, end: 14:00}
