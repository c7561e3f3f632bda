"""The flags that describe a case, each with the column of a case table that it stands for."""

ORBIT_FLAGS = {
    "name": "name",
    "perigee": "perigee_km",
    "apogee": "apogee_km",
    "inclination": "inclination_deg",
    "raan": "raan_deg",
    "ltan": "ltan",
    "ltdn": "ltdn",
    "argp": "argp_deg",
    "true_anomaly": "true_anomaly_deg",
    "epoch": "epoch",
    "elements": "elements",
}
CRAFT_FLAGS = {
    "mass": "mass_kg",
    "area": "area_m2",
    "shape": "shape",
    "panel_area": "panel_area_m2",
    "cd": "cd",
    "cr": "cr",
    "mission_years": "mission_years",
    "manoeuvrable": "manoeuvrable",
    "launch": "launch",
    "mission_end": "mission_end",
    "disposal_area": "disposal_area_m2",
    "placed_panels": "placed_panels",
    "attitude": "attitude",
    "disposal_attitude": "disposal_attitude",
    "flown_like": "flown_like",
}
