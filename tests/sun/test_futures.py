"""The random futures, and what a forecast does to them."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from sun.suns import NOW, RECORD, between, day, drawn, observed_on, with_forecast, yearly_sfu

from orbitfall import InputError
from orbitfall.sun import futures
from orbitfall.sun.weather import NOAA_CREDIT

UNFORECAST = RECORD.as_of(NOW)


def test_futures_go_on_from_the_observations_and_the_present_phase():
    flux_sfu, ap = drawn(UNFORECAST, NOW - 30, NOW + 3300)
    assert np.all(flux_sfu[:, :30] == RECORD.flux_sfu[-30:])
    assert np.all(ap[:, :30] == RECORD.ap[-30:])
    assert np.abs(flux_sfu[:, 30] - RECORD.flux_sfu[-1]).max() < 15
    assert np.median(flux_sfu[:, 30:210].mean(axis=1)) == pytest.approx(RECORD.flux_sfu[-180:].mean(), rel=0.15)
    assert np.median(flux_sfu[:, 1300]) < 85 < 130 < np.median(flux_sfu[:, 3100])  # minimum, then maximum


def test_futures_vary_by_the_day_and_have_storms_as_the_record_does():
    def statistics(flux_sfu, ap):
        swings = np.diff(np.log(flux_sfu))
        return np.median(abs(swings)), np.median(abs(np.diff(ap))), np.quantile(ap, 0.99)

    assert statistics(*drawn(RECORD, NOW + 2000, NOW + 14000)) == pytest.approx(statistics(*RECORD.cleaned), rel=0.2)


def test_the_next_cycle_may_be_weaker_than_cycle_24_or_as_strong_as_cycle_22():
    flux_sfu = drawn(RECORD, day("2032-01-01"), day("2040-01-01"), 128)[0]
    peaks_sfu = flux_sfu[:, : 8 * 365].reshape(128, 8, 365).mean(axis=2).max(axis=1)
    assert np.mean(peaks_sfu < 146) > 0.1  # the mean of 2014
    assert np.mean(peaks_sfu > 213) > 0.1  # and of 1989


@pytest.mark.parametrize("span", [(-100, 90), (20, 500), (9000, 9400), (21000, 23000)])
def test_a_sample_is_one_future_whatever_the_span(span):
    first_day, end_day = NOW + span[0], NOW + span[1]
    part, whole = (futures.draw(RECORD, 3, 5, *each) for each in ((first_day, end_day), (NOW - 200, NOW + 90_000)))
    for ours, theirs in zip(part[1:], whole[1:], strict=True):
        assert ours[part.index_of(first_day) : part.index_of(end_day)] == pytest.approx(
            theirs[whole.index_of(first_day) : whole.index_of(end_day)], rel=1e-9
        )


def test_threads_and_their_order_change_nothing():
    def last_year(record, index):
        return between(futures.draw(record, 1, index, NOW, NOW + 9000 * index), NOW, NOW + 9000 * index)[0][-365:]

    alone, shared = replace(RECORD), replace(RECORD)
    with ThreadPoolExecutor(4) as pool:
        threaded = list(pool.map(last_year, [shared] * 8, range(8, 0, -1)))
    assert np.array_equal(threaded[::-1], [last_year(alone, index) for index in range(1, 9)])


def test_a_few_samples_cover_the_futures_evenly_with_no_pattern_in_the_index():
    means_sfu = np.array([drawn(RECORD, NOW, NOW + 5800, 44, seed)[0].mean(axis=1) for seed in range(8)])
    spread_sfu = means_sfu.std()
    assert means_sfu.mean(axis=1).std() < 0.6 * spread_sfu / np.sqrt(44)  # independent draws would give 1
    assert np.mean(abs(means_sfu[:, ::2].mean(axis=1) - means_sfu[:, 1::2].mean(axis=1))) < 0.6 * spread_sfu
    assert len(np.unique(means_sfu[0])) == 44


@pytest.mark.parametrize("flux_sfu", [66, 150])
def test_a_forecast_rules_the_present_cycle_and_not_the_next(flux_sfu):
    record = with_forecast(flux_sfu, ap=6)
    assert np.median(yearly_sfu(record, 2028, 256)) == pytest.approx(flux_sfu, rel=0.05)
    assert drawn(record, day("2028-01-01"), day("2029-01-01"))[1].mean() == pytest.approx(6, rel=0.15)
    assert yearly_sfu(record, 2036) == pytest.approx(yearly_sfu(UNFORECAST, 2036))


@pytest.mark.parametrize(("low_sfu", "high_sfu"), [(80, 160), (90, 135)])
def test_a_forecasts_bounds_set_the_spread(low_sfu, high_sfu):
    found = np.quantile(yearly_sfu(with_forecast(110, low_sfu, high_sfu), 2028, 256), [0.05, 0.95])
    assert found == pytest.approx([low_sfu, high_sfu], rel=0.08)


def test_noaas_bounds_count_only_where_their_odds_are_known():
    def band_sfu(*bounds, **fields):
        return np.ptp(np.quantile(yearly_sfu(with_forecast(110, *bounds, **fields), 2028), [0.05, 0.95]))

    assert band_sfu(80, 160, credit=NOAA_CREDIT) == band_sfu()
    assert band_sfu(80, 160, credit=NOAA_CREDIT, stated_band=0.75) > 1.2 * band_sfu(80, 160)


def test_a_forecast_from_an_earlier_cycle_steers_nothing():
    assert yearly_sfu(with_forecast(66, first="2018-07-15"), 2028) == pytest.approx(yearly_sfu(UNFORECAST, 2028))


@pytest.mark.parametrize(("flux_sfu", "ap", "years"), [(66, 0, 20), (300, 200, 3)])
def test_a_sun_unlike_any_cycle_is_still_followed(flux_sfu, ap, years):
    record = observed_on(np.full(365 * years, flux_sfu), ap)
    future_sfu, future_ap = drawn(record, record.end_day, record.end_day + 9000)
    assert np.median(future_sfu[:, :10]) == pytest.approx(flux_sfu, rel=0.2)
    assert 60 <= future_sfu.min() < future_sfu.max() <= 400
    assert 0 <= future_ap.min() < future_ap.max() <= 280


def test_weather_with_no_ended_cycle_is_refused():
    with pytest.raises(InputError, match=r"ends on 1962-12-31.*reaches 1966"):
        futures.draw(RECORD.as_of(day("1963-01-01")), 1, 0, day("1963-01-01"), day("1964-01-01"))
