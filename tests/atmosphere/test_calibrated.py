"""The corrected air: made-up corrections against `density_scale`, and the packaged one for sanity."""

import json
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
import samples
from conftest import scenario

import orbitfall
from orbitfall import Case, InputError
from orbitfall.atmosphere import corrected_air, correction
from orbitfall.common import clock

CASE = Case(name="x", perigee_km=400, inclination_deg=51.6, mass_kg=4, area_m2=0.04, epoch="2013-02-01")
PACKAGED = correction.read()


def with_terms(write, **values):
    """A scenario whose correction has these values, and is nil otherwise."""
    terms = {name: getattr(PACKAGED, name) for name in ("climatology", "season", "trend", "residuals")}
    terms = {name: replace(term, value=0 * term.value + values.get(name, 0)) for name, term in terms.items()}
    text = replace(PACKAGED, **terms).to_json()
    return {"model": "calibrated", "correction_file": str(write(f"{hash(text)}.json", text))}


def days(atmosphere, case=CASE, method="averaged", scale=1, **settings):
    config = {"scenarios": [{"name": "one", "atmosphere": atmosphere, "density_scale": scale}]} | settings
    return orbitfall.lifetime(case, config, method=method)[0].lifetime_days


@pytest.mark.parametrize("method", ["averaged", "direct"])
@pytest.mark.parametrize("term", ["climatology", "residuals"])
def test_an_even_correction_is_a_density_scale(term, method, write):
    scaled = days({"model": "nrlmsise00"}, method=method, scale=np.exp(0.3))
    assert days(with_terms(write, **{term: 0.3}), method=method) == pytest.approx(scaled, rel=2e-3)


def test_the_season_has_its_phase(write):
    air = with_terms(write, season=np.array([[0], [0.3], [0], [0]]))  # the sine of the year, at its peak in April
    for epoch, sign in (("2013-03-27", 1), ("2013-09-26", -1)):
        brief = replace(CASE, perigee_km=330, area_m2=0.2, epoch=epoch)
        assert days(air, brief) == pytest.approx(
            days({"model": "nrlmsise00"}, brief, scale=np.exp(0.3 * sign)), rel=0.01
        )


def test_the_default_is_the_calibrated_model():
    default = orbitfall.lifetime(CASE)[0].lifetime_days
    assert default == days({"model": "calibrated"}) != days({"model": "nrlmsise00"})


def test_weather_as_of_hides_later_residuals(write):
    later = 0.5 * (PACKAGED.residuals.knots > clock.to_day(datetime(2013, 3, 10)))[:, None]
    nil, bumped = with_terms(write), with_terms(write, residuals=later)
    assert days(bumped, weather_as_of="epoch") == days(nil, weather_as_of="epoch")
    assert days(bumped) < 0.8 * days(nil)


def test_drag_is_fitted_in_the_corrected_air(write):
    path = write("a.tle", samples.tle())
    nil, dense = (orbitfall.lifetime(path, scenario(with_terms(write, climatology=x)))[0] for x in (0, 0.4))
    assert dense.ballistic_m2_kg == pytest.approx(nil.ballistic_m2_kg * np.exp(-0.4), rel=1e-3)


def packaged(days, heights_km, thinning="observed"):
    days = np.array(days, float)
    return corrected_air.log_factor(PACKAGED, thinning, 1e9, days, np.array(heights_km, float), np.full(len(days), 100))


def test_no_step_in_height_or_at_the_end_of_the_data():
    (by_height,) = packaged([3300], np.arange(0, 3000))
    assert (by_height[0], by_height[-1]) == (0, by_height[1100])
    assert np.abs(np.diff(by_height)).max() < 0.01
    by_day = packaged(PACKAGED.end_day + np.arange(-100, 4000), [450])[:, 0]
    assert np.abs(np.diff(by_day)).max() < 0.1
    anomaly = corrected_air.anomaly_of(PACKAGED, "none", PACKAGED.end_day)
    faded = anomaly.log_factor[np.searchsorted(anomaly.days, PACKAGED.end_day + 3000)]
    assert faded == pytest.approx(anomaly.log_factor[-1], abs=0.003)


def test_co2_thins_the_future_only_and_is_sane_for_1000_years():
    names = ("none", "observed", "ssp2-4.5", "ssp5-8.5")
    past, mid, far = np.array([packaged([5000, 21915, 375_000], [400], name)[:, 0] for name in names]).T
    assert len(set(past)) == 1
    assert list(mid) == sorted(set(mid), reverse=True)
    # Brown and others, at 400 km and a flux of 100 in SSP2-4.5: about 0.84 of 2000's density in 2026, and 0.66 in 2060.
    assert np.exp(mid[2] - mid[0]) == pytest.approx(0.66 / 0.84, rel=0.03)
    assert np.all(np.exp(far - far[0]) > 0.3)
    high = replace(CASE, perigee_km=850, area_m2=0.08, epoch="2030-01-01")
    lives = [
        days({"model": "calibrated", "co2": name}, high, horizon_years=1000) for name in ("none", "observed", "SSP2_45")
    ]
    assert 100 * 365 < lives[0] < lives[1] < lives[2] < 2 * lives[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda content: content | {"orbitfall_correction": 2}, "has format '2'. Upgrade"),
        (lambda content: {"cases": []}, "is not a correction file"),
        (lambda content: content | {"trend": content["season"]}, "trend: is damaged"),
        (lambda content: content | {"season": content["season"] | {"value": [[9] * 6] * 4}}, "beyond"),
        (lambda content: content | {"provenance": {}}, "provenance.credit: is damaged"),
        (lambda content: content | {"provenance": content["provenance"] | {"level_sigma": -1}}, "level_sigma: is dam"),
    ],
)
def test_a_damaged_correction_is_named(change, message, write):
    path = write("c.json", json.dumps(change(json.loads(PACKAGED.to_json()))))
    with pytest.raises(InputError, match=message):
        days({"model": "calibrated", "correction_file": str(path)})


def test_the_standard_model_takes_no_correction():
    with pytest.raises(InputError, match="co2: unknown key"):
        days({"model": "nrlmsise00", "co2": "none"})


def test_the_packaged_correction_is_small_and_credited():
    assert PACKAGED.to_json() == correction.PACKAGED.read_text(encoding="utf-8")  # so its digest is the file's
    assert correction.PACKAGED.stat().st_size < 1_000_000
    assert ("Space-Track.org" in PACKAGED.provenance.credit, PACKAGED.provenance.held_out) == (True, 0.25)


def test_an_assessment_gives_the_standard_models_verdict_too():
    at_minimum = replace(CASE, perigee_km=440, area_m2=0.012, epoch="2005-06-01")
    settings = {"uncertainty": {"samples": 10}, "rules": [{"name": "own", "limit_years": 1}]}
    standard = orbitfall.assess(at_minimum, scenario(**settings), remedies=False)[-1]
    settings["rules"][0]["limit_years"] = 1.02 * standard.judged_years
    row = orbitfall.assess(at_minimum, settings, remedies=False)[-1]
    assert (row.verdict, row.standard_verdict, standard.standard_verdict) == ("fail", "pass", None)
    assert row.standard_judged_years == pytest.approx(standard.judged_years)
    assert "standard NRLMSISE-00" in row.warning
