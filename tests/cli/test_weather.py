"""`orbitfall weather`."""

import http.server
import json
import os
import threading
import time
from datetime import date, timedelta

import pytest
import samples
from conftest import command

import orbitfall
from orbitfall import InputError
from orbitfall.cli import weather
from orbitfall.common import cache


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serves a page and gives its address. `server.asked` lists the requests."""
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(cache, "root", lambda: tmp_path / "cache")
    pages = {}

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            serve.asked.append(self.path)
            status, body, length = pages[self.path]
            self.send_response(status)
            self.send_header("Content-Length", str(length))
            if 300 <= status < 400:
                self.send_header("Location", "/good")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    def serve(path, text="", missing=0, status=200):
        pages[path] = status, text.encode(), len(text) + missing
        return f"http://127.0.0.1:{loopback.server_port}{path}"

    serve.asked = []
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as loopback:
        threading.Thread(target=loopback.serve_forever, args=[0.01], daemon=True).start()
        yield serve
        loopback.shutdown()


def observed_csv(first, count, flux_sfu):
    rows = "".join(f"{first + timedelta(k)},7,{flux_sfu}\n" for k in range(count))
    return "DATE,AP_AVG,F10.7_OBS\n" + rows


def test_update_checks_before_it_replaces(server, tmp_path, capsys):
    good, output = samples.weather_csv(), tmp_path / "w.json"
    weather.update(server("/good", good), output)
    assert "No result changes" in capsys.readouterr().out
    kept = output.read_bytes()
    for url, fault in (
        (server("/html", "<html>Busy</html>"), "is not a space-weather file"),
        (server("/cut", good, 9), "9 bytes short"),
        (server("/older", "\n".join(good.split("\n")[:4])), "already to 2026-10-21"),
    ):
        with pytest.raises(InputError, match=fault):
            weather.update(url, output)
        assert output.read_bytes() == kept
    weather.update(server("/revised", good.replace("133.5", "134.5")), output)
    assert "results that use it will change" in capsys.readouterr().out


@pytest.mark.parametrize("status", [206, 301, 307, 403, 404, 503])
def test_update_stops_at_any_reply_but_200_and_gives_the_reason(status, server, tmp_path):
    server("/good", samples.weather_csv())
    url = server("/refused", "<head><title>Oh</title></head><p>Ask <b>once</b> &amp; wait.</p>", status=status)
    with pytest.raises(InputError, match=f'answered {status} .*saying "Ask once & wait."') as raised:
        weather.update(url, tmp_path / "w.json")
    assert ("pointing to /good" in str(raised.value)) == (300 <= status < 400)
    assert server.asked == ["/refused"]
    assert not (tmp_path / "w.json").exists()


def test_update_does_not_fetch_again_within_three_hours(server, tmp_path):
    url, cached = server("/good", samples.weather_csv()), tmp_path / "cache"
    weather.update(url, tmp_path / "first.json")
    again = command("weather", "update", "--url", url, "-o", tmp_path / "second.json", ORBITFALL_CACHE=str(cached))
    assert "Not fetched again" in again.stdout
    assert (tmp_path / "first.json").read_bytes() == (tmp_path / "second.json").read_bytes()
    (copy,) = (cached / "downloads").iterdir()
    for hours, requests in ((2.9, 1), (3.1, 2)):
        os.utime(copy, (time.time() - 3600 * hours,) * 2)
        weather.update(url, tmp_path / "first.json")
        assert len(server.asked) == requests


def test_update_joins_recent_years_to_the_stored_ones(server, tmp_path):
    output, later = tmp_path / "w.json", server("/later", observed_csv(date(2026, 11, 1), 10, 90))
    with pytest.raises(InputError, match=r"/later: the observations start on 2026-11-01.*SW-All"):
        weather.update(later, output)
    weather.update(server("/earlier", observed_csv(date(2026, 10, 10), 25, 130)), output)
    weather.update(later, output)
    stored = json.loads(output.read_text(encoding="utf-8"))
    assert (stored["first_date"], stored["f107"]) == ("2026-10-10", [130] * 22 + [90] * 10)


def test_an_output_that_is_no_weather_is_kept_and_nothing_is_fetched(server, write):
    with pytest.raises(InputError, match="is not a weather file, so it is kept"):
        weather.update(server("/good", samples.weather_csv()), write("thesis.txt", "Chapter 1"))
    assert server.asked == []


def test_imported_weather_gives_the_results_of_its_source(write, tmp_path):
    command("weather", "import", write("m.txt", samples.MARSHALL), cwd=tmp_path)
    (imported,) = tmp_path.glob("weather-*.json")
    case = orbitfall.Case(name="x", perigee_km=400, inclination_deg=97.4, mass_kg=4, area_m2=0.03, epoch="2027-01-01")
    files = (str(tmp_path / "m.txt"), str(imported), None)
    rows = [orbitfall.lifetime(case, {"weather_file": file, "horizon_years": 10}) for file in files]
    assert rows[0] == rows[1] != rows[2]
