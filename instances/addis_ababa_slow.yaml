# The design service at 20 km/h with 60 s stops: no timetable exists, and cbtso says why.
format: 2
name: Addis Ababa Light Rail at 20 km/h
extends: addis_ababa.yaml

defaults:
  speed: 20 km/h
  dwell: 60s

# These stations have stops of their own in addis_ababa.yaml. Null gives them the default again.
stations:
  - {id: EW2, dwell: null}
  - {id: EW3, dwell: null}
  - {id: EW4, dwell: null}
  - {id: EW5, dwell: null}
  - {id: EW6, dwell: null}
  - {id: EW7, dwell: null}
  - {id: EW8, dwell: null}
  - {id: EW9, dwell: null}
  - {id: EW10, dwell: null}
  - {id: EW11, dwell: null}
  - {id: EW12, dwell: null}
  - {id: EW13, dwell: null}
  - {id: EW14, dwell: null}
  - {id: EW15, dwell: null}
  - {id: EW21, dwell: null}
  - {id: NS7, dwell: null}
  - {id: NS8, dwell: null}
  - {id: NS10, dwell: null}
  - {id: NS12, dwell: null}
  - {id: NS13, dwell: null}
  - {id: NS14, dwell: null}
  - {id: NS15, dwell: null}
  - {id: NS21, dwell: null}
  - {id: NS22, dwell: null}
  - {id: NS23, dwell: null}
