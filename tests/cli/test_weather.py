"""`orbitfall weather`."""

import http.server
import threading

import pytest
import samples
from conftest import command

ONE_CASE = ["--perigee", "400", "--inclination", "97.4", "--mass", "4", "--area", "0.03"]


@pytest.fixture
def server():
    pages = {}

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            body, length = pages.get(self.path, (b"", 0))
            self.send_response(200 if self.path in pages else 404)
            self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    def serve(path, text=None, missing=0):
        if text:
            pages[path] = text.encode(), len(text) + missing
        return f"http://127.0.0.1:{loopback.server_port}{path}"

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as loopback:
        threading.Thread(target=loopback.serve_forever, daemon=True).start()
        yield serve
        loopback.shutdown()


def test_weather_update_checks_before_it_replaces(server, tmp_path):
    def update(url, status=0):
        return command("weather", "update", "--url", url, "-o", tmp_path / "w.json", status=status, no_proxy="*")

    good = samples.weather_csv()
    assert "No result changes" in update(server("/good", good)).stdout
    kept = (tmp_path / "w.json").read_bytes()
    older = "\n".join(good.split("\n")[:4])
    for url in (
        server("/none"),
        server("/html", "<html>Busy</html>"),
        server("/cut", good, 9),
        server("/older", older),
    ):
        update(url, status=2)
        assert (tmp_path / "w.json").read_bytes() == kept
    assert "results that use it will change" in update(server("/revised", good.replace("133.5", "134.5"))).stdout


def test_imported_weather_gives_the_results_of_its_source(write, tmp_path):
    command("weather", "import", write("m.txt", samples.MARSHALL), cwd=tmp_path)
    (imported,) = tmp_path.glob("weather-*.json")
    outputs = [
        command(
            "lifetime",
            *ONE_CASE,
            "--epoch=2027-01-01",
            "--format=csv",
            "--config",
            write("c.yaml", f"weather_file: {name}"),
        ).stdout
        for name in ("m.txt", imported.name, "")
    ]
    assert outputs[0] == outputs[1] != outputs[2]
