cases: cases.csv
seed: 7
reentry_altitude_km: 125
horizon_years: 40
weather_file: weather.json
weather_as_of: 2020-01-01
spacecraft: {mass_kg: 5, shape: 3U, panel_area_m2: 0.02, cd: 2.1, cr: 1.2, mission_years: 0.5, manoeuvrable: false}
scenarios:
  - name: note
    forces: kepler
    density_scale: 1.5
    atmosphere: {model: exponential, density_kg_m3: 3.725e-12, altitude_km: 400, scale_height_km: 58.515}
  - {name: layers, forces: zonal, atmosphere: {model: piecewise}}
  - {name: standard, forces: full, atmosphere: {model: us76}}
  - {name: own, atmosphere: {model: table, file: density.csv}}
  - {name: real, atmosphere: {model: nrlmsise00, solar: nominal, evaluation: expansion}}
  - {name: weak, atmosphere: {model: nrlmsise00, solar: low}}
  - {name: strong, atmosphere: {model: nrlmsise00, solar: high, evaluation: pymsis}}
  - {name: fixed, atmosphere: {model: nrlmsise00, solar: {f107: 150, ap: 12}}}
report: {title: A stored project, detailed_cases: 10, chunk_cases: 2, direct_revolutions: 5000}
validation:
  {identity: 1e-9, errata: 5e-5, direct: 1e-5, averaged: 1e-3, methods: 3e-3, real_averaged: 0.01, real_direct: 0.005,
   expansion: 0.005}
uncertainty:
  {samples: 12, cd_sigma: 0.1, area_sigma: 0.05, mass_sigma: 0.01, density_sigma: 0.2, history_sigma: 0.1,
   single_set_sigma: 0.3}
rules:
  - {name: house, limit_years: 2, clock: epoch, percentile: 75, eccentric_percentile: 95, stepped_years: 2,
     mission_multiple: 1.5, title: Our goal, citation: Our handbook, confirmed: We wrote it.}
assessment: {scenario: note, margin: 1.1, isp_s: 200, down_by: [2016-01-01]}
sweeps:
  samples: 2
  launch_date: {years: 4, steps: 2}
  perigee_km: {start: 300, stop: 500, steps: 2}
  area_to_mass_m2_kg: {start: 0.005, stop: 0.05, steps: 2}
  atmosphere: [{parameter: f107, values: [100], scenario: real}]
