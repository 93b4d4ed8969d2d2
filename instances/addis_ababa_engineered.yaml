# Addis Ababa Light Rail with every run, stop and headway derived from vehicle, track and demand.
# Station names and positions: OpenStreetMap contributors (ODbL).
# Assumed: level track (the steepest grade is 55 permille, but its place is not known); turnouts of
# 30 m; slow zones spread evenly in their section; 40% and 70% of the peak's passengers off peak;
# the morning's counts for the evening too; two tracks at each far end.
format: 2
name: Addis Ababa Light Rail, engineered
timezone: Africa/Addis_Ababa

vehicles:
  - {id: LRV, length: 28.4m, acceleration: 1.0 m/s2, braking: 1.1 m/s2, top_speed: 70 km/h,
     doors: 4, capacity: 286, units: 1}

defaults:
  vehicle: LRV
  supplement: 7%             # assumed: the usual figure
  dwell_method: regression
  signalling: three_aspect   # assumed; the operator's rule today is one_train
  stretch: 20%               # assumed, like the three below
  hold: 60s
  journey_margin: 10%
  turnaround: [5min, 15min]

sections: addis_ababa_sections.csv   # limits, turnouts and level crossings
demand: addis_ababa_demand.csv       # the forecast for the morning peak hour at opening

lines:
  - id: EW
    name: East-West
    directions: [Westbound, Eastbound]
    fleet: 19
    route: [EW1, EW2, EW3, EW4, EW5, EW6, EW7, EW8, EW9, EW10, EW11,
            EW12, EW13, EW14, EW15, EW16, EW17, EW18, EW19, EW20, EW21, EW22]
    service: &day
      - {start: 05:00, end: 06:00, per_hour: 6, demand: 40%}
      - {start: 06:00, end: 07:00, per_hour: 8, demand: 70%}
      - {start: 07:00, end: 09:00, per_hour: 10}
      - {start: 09:00, end: 17:00, per_hour: 8, demand: 70%}
      - {start: 17:00, end: 19:00, per_hour: 10}
      - {start: 19:00, end: 22:00, per_hour: 8, demand: 70%}
      - {start: 22:00, end: 23:00, per_hour: 6, demand: 40%}
  - id: NS
    name: North-South
    directions: [Northbound, Southbound]
    fleet: 18
    route: [NS6, NS7, NS8, NS9, NS10, NS11, NS12, NS13, NS14, NS15, EW16,
            EW17, EW18, EW19, EW20, NS21, NS22, NS23, NS24, NS25, NS26, NS27]
    service: *day

# The changes that the shared track does not serve by itself. The waits are assumed.
transfers:
  - {at: EW16, from: [EW, Westbound], to: [NS, Southbound], wait: [1min, 5min]}   # Ayat to Kality
  - {at: EW16, from: [NS, Northbound], to: [EW, Eastbound], wait: [1min, 5min]}   # Kality to Ayat
  - {at: EW20, from: [NS, Southbound], to: [EW, Westbound], wait: [1min, 5min]}   # Menelik II to Tor Hailoch
  - {at: EW20, from: [EW, Eastbound], to: [NS, Northbound], wait: [1min, 5min]}   # Tor Hailoch to Menelik II

# Moves that cross at each end of the shared track, assuming flat junctions and right-hand running.
junctions:
  - {at: EW16, moves: [[NS15, EW16], [EW16, EW15]]}
  - {at: EW20, moves: [[NS21, EW20], [EW20, EW21]]}

stations:
  - {id: EW1, name: Ayat, lat: 9.0212, lon: 38.8718}
  - {id: EW2, name: Meri, lat: 9.0206, lon: 38.8604}
  - {id: EW3, name: CMC, lat: 9.0210, lon: 38.8505}
  - {id: EW4, name: St. Michael, lat: 9.0214, lon: 38.8426}
  - {id: EW5, name: Civil Service College, lat: 9.0217, lon: 38.8348}
  - {id: EW6, name: Management Institute, lat: 9.0209, lon: 38.8284}
  - {id: EW7, name: Gurd Sholla 1, lat: 9.0191, lon: 38.8199}
  - {id: EW8, name: Gurd Sholla 2, lat: 9.0202, lon: 38.8102}
  - {id: EW9, name: Megenagna, lat: 9.0196, lon: 38.8027}
  - {id: EW10, name: Lem Hotel, lat: 9.0179, lon: 38.7959}
  - {id: EW11, name: Hayahulet 1, lat: 9.0162, lon: 38.7893}
  - {id: EW12, name: Hayahulet 2, lat: 9.0149, lon: 38.7832}
  - {id: EW13, name: St. Urael, lat: 9.0110, lon: 38.7747}
  - {id: EW14, name: Bambis, lat: 9.0104, lon: 38.7688}
  - {id: EW15, name: St. Estifanos, lat: 9.0110, lon: 38.7634}
  - {id: EW16, name: Stadium, lat: 9.0120, lon: 38.7577}
  - {id: EW17, name: Leghar, lat: 9.0119, lon: 38.7537}
  - {id: EW18, name: Mexico, lat: 9.0111, lon: 38.7487}
  - {id: EW19, name: Tegbared, lat: 9.0105, lon: 38.7425}
  - {id: EW20, name: St. Lideta, lat: 9.0114, lon: 38.7359}
  - {id: EW21, name: Cocacola, lat: 9.0120, lon: 38.7293}
  - {id: EW22, name: Tor Hailoch, tracks: 2, lat: 9.0114, lon: 38.7229}
  - {id: NS6, name: Kality, lat: 8.9380, lon: 38.7631}
  - {id: NS7, name: Abo Junction, lat: 8.9450, lon: 38.7663}
  - {id: NS8, name: Saris, lat: 8.9520, lon: 38.7634}
  - {id: NS9, name: Adey Abeba, lat: 8.9568, lon: 38.7638}
  - {id: NS10, name: Nifas Silk 1, lat: 8.9657, lon: 38.7629}
  - {id: NS11, name: Nifas Silk 2, lat: 8.9732, lon: 38.7607}
  - {id: NS12, name: Lancha, lat: 8.9903, lon: 38.7592}
  - {id: NS13, name: Temenja Yazh, lat: 8.9952, lon: 38.7598}
  - {id: NS14, name: Riche, lat: 9.0006, lon: 38.7587}
  - {id: NS15, name: Meshwalekya, lat: 9.0049, lon: 38.7588}
  - {id: NS21, name: Darmar, lat: 9.0154, lon: 38.7347}
  - {id: NS22, name: Abnet, lat: 9.0213, lon: 38.7334}
  - {id: NS23, name: Sebategna, lat: 9.0284, lon: 38.7330}
  - {id: NS24, name: Autobus Tera, lat: 9.0341, lon: 38.7330}
  - {id: NS25, name: Gojam Berenda, lat: 9.0342, lon: 38.7384}
  - {id: NS26, name: Atikilt Tera, lat: 9.0346, lon: 38.7469}
  - {id: NS27, name: Menelik II Square, tracks: 2, lat: 9.0387, lon: 38.7527}
