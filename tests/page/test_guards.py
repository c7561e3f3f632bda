"""What the server refuses, and what it leaves behind. Every request goes to a server that the test has started."""

import asyncio
import contextlib
import io
import json
import re
import socket
import subprocess
import sys
import zipfile

import psutil
import pytest
import samples
import trimesh
from conftest import command
from served import QUICK, Server, until

from orbitfall.common import limits
from orbitfall.common.errors import InputError
from orbitfall.page.uploads import Kind, TooLarge, Uploads

BOX = trimesh.creation.box([0.1, 0.1, 0.3])
SLOW = QUICK | {"samples": "5000", "perigee_km": "700"}  # minutes of work, if it were not dropped
REQUESTS = [
    ("GET", ""),
    ("GET", "static/main.js"),
    ("GET", "status"),
    ("POST", "answer"),
    ("POST", "uploads?name=refused.tle"),
    ("POST", "download"),
    ("POST", "builds"),
    ("DELETE", "builds/0"),
    ("GET", "builds/0/assessment.pdf"),
]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as started:
        yield started


def statuses(server, prefix="", headers=None):
    return {server.ask(prefix + path, b"", headers, method)[0] for method, path in REQUESTS}


def test_it_listens_on_loopback_alone(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", server.link)
    listening = [each.laddr for each in psutil.Process(server.process.pid).net_connections() if each.status == "LISTEN"]
    assert listening == [("127.0.0.1", server.address.port)]


def test_nothing_is_answered_without_the_whole_token(server):
    token = server.address.path.strip("/")
    assert 403 not in statuses(server)
    for wrong in ("/", f"/{token[:-1]}/", f"/{token}x/", f"/{token.swapcase()}/", f"/x/{token}/", "/%C3%A9/"):
        assert statuses(server, wrong) == {403}
    assert token not in server.ask("/")[1]


def test_only_its_own_host_and_origin_are_answered(server):
    own, port = server.address.netloc, server.address.port
    assert 403 not in statuses(server, headers={"Origin": f"http://{own}"})
    for host in (f"other.invalid:{port}", "127.0.0.1", f"{own}.other.invalid", ""):
        assert statuses(server, headers={"Host": host}) == {403}
    for origin in ("http://other.invalid", "null", f"http://127.0.0.1:{port + 1}", f"https://{own}"):
        assert statuses(server, headers={"Origin": origin}) == {403}


def test_the_browser_is_told_to_load_nothing_from_elsewhere(server):
    with server.response("") as response:
        policy = dict(part.split(maxsplit=1) for part in response.headers["Content-Security-Policy"].split(";"))
        assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
        assert set(policy.values()) == {"'none'", "'self'"}
        assert response.headers["Referrer-Policy"] == "no-referrer"  # or a link would give the token away


@pytest.mark.parametrize("path", ["static/../app.py", "static/..%2Fapp.py", "static/..%5Capp.py", "builds/../uploads"])
def test_an_address_leads_to_no_file(server, path):
    assert server.ask(path)[0] == 404


def test_no_file_is_read_by_its_name(server, write):
    mesh = write("craft.stl", BOX.export(file_type="stl"))
    (server.folder / "near.stl").write_bytes(mesh.read_bytes())
    table = server.upload("cases.csv", f"name,perigee_km,ltan,epoch,mass_kg,shape\na,400,10:30,2027-01-01,4,{mesh} m\n")
    for values, files in [
        (QUICK | {"shape": f"{mesh} m"}, {}),
        (QUICK | {"shape": "near.stl m"}, {}),
        ({}, {"orbit": table["id"]}),
    ]:
        (fault,) = server.stage("case", values, **files)["faults"]
        assert fault["field"] == "shape" and "opens none by its name" in fault["text"]
        assert server.ask("builds", {"values": values, **files})[0] == 400
    for files in ({"mesh": str(mesh)}, {"orbit": str(write("set.tle", samples.tle()))}, {"mesh": table["id"]}):
        assert "no longer has this file" in server.stage("case", QUICK, **files)["faults"][0]["text"]
    for key in ("weather_file", "cases", "scenario"):
        assert server.stage("case", QUICK | {key: str(mesh)})["stage"] == "faults"


def test_a_mesh_cannot_name_another_file(server, write):
    parts = BOX.export(file_type="gltf")
    header = json.loads(parts["model.gltf"])
    for buffer in header["buffers"]:
        buffer["uri"] = str(write(buffer["uri"], parts[buffer["uri"]]))
    assert "in another file" in server.upload("craft.gltf", json.dumps(header))["faults"][0]["text"]

    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        entity = f'<!DOCTYPE model [<!ENTITY x SYSTEM "{write("own.txt", "1").as_uri()}">]>'
        archive.writestr("3D/3dmodel.model", f"{entity}<model>&x;</model>")
    assert "declares an XML entity" in server.upload("craft.3mf", packed.getvalue())["faults"][0]["text"]
    assert not {"craft.gltf", "craft.3mf"} & set(server.stored())


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("../../up.tle", "up.tle"),
        ("C:\\Users\\me\\a b.tle", "a b.tle"),
        ("--$(x);<é>.tle", "_(x)__é_.tle"),
        ("NUL.tle", "my-NUL.tle"),
        ("design.yaml", "my-design.yaml"),
        ("..", "upload"),
    ],
)
def test_the_name_of_an_upload_is_no_path(server, given, kept):
    assert server.upload(given, samples.tle())["name"] == kept
    assert kept in server.stored()


def test_requests_past_the_limits_are_refused(server):
    status, text = server.ask("uploads?name=big.stl", b"", {"Content-Length": str(limits.FILE_BYTES + 1)})
    assert status == 413 and "big.stl: is over the limit of 200 MB" in text
    assert server.ask("answer", {"values": {"name": "x" * limits.PAGE_DESIGN_BYTES}})[0] == 413
    for body in (b"{", b"[]", b'{"values": {"name": 1}}', b'{"values": {}, "object": -1}'):
        assert server.ask("answer", body)[0] == 400
    faults = server.stage("case", QUICK | {"samples": "5001", "horizon_years": "201"})["faults"]
    assert [fault["field"] for fault in faults if "page's limit" in fault["text"]] == ["samples", "horizon_years"]


def test_uploads_stay_within_their_limits_on_disk(tmp_path, monkeypatch):
    for name, most in (("FILE_BYTES", 100), ("PAGE_UPLOADS", 3), ("PAGE_UPLOADS_BYTES", 150)):
        monkeypatch.setattr(limits, name, most)
    uploads = Uploads(tmp_path / "uploads")

    def give(name, size_bytes):
        async def chunks():  # of a request that states no length
            for _ in range(size_bytes):
                yield b"x"

        upload = asyncio.run(uploads.receive(name, chunks()))
        upload.kind = Kind.orbit
        return upload.id

    def stored():
        return "".join(sorted(path.name for path in tmp_path.rglob("*") if path.is_file()))

    with pytest.raises(TooLarge):
        give("z", 101)
    first, second, _ = (give(name, 10) for name in "abc")
    uploads.path(first, Kind.orbit)
    give("d", 100)
    assert stored() == "acd"
    with pytest.raises(InputError, match="no longer has"):
        uploads.path(second, Kind.orbit)
    give("e", 100)
    assert stored() == "e"


def test_work_is_dropped_when_the_browser_leaves(server):
    with server.response("answer", {"values": SLOW}) as response:
        next(stage for stage in map(json.loads, response) if stage.get("decays"))
        assert server.json("status") == {"jobs": 1}
        before_s = psutil.Process(server.process.pid).cpu_times().user
    until(lambda: server.json("status") == {"jobs": 0})
    assert psutil.Process(server.process.pid).cpu_times().user - before_s < 5


def test_a_port_in_use():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = command("serve", "--no-browser", "--port", port, status=1)
    assert f"Port {port} is already in use. Give another with --port" in done.stderr and not done.stdout


def test_other_commands_do_not_load_the_server():
    code = "import sys, orbitfall.cli.main; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8").stdout.split()
    assert "orbitfall.cli.serve" in loaded
    assert not {"orbitfall.page", "starlette", "uvicorn", "asyncio", "psutil", "webbrowser"} & set(loaded)


def test_one_build_runs_at_a_time_and_can_be_stopped(server):
    address = f"builds/{server.json('builds', {'values': SLOW})['id']}"
    assert server.ask("builds", {"values": QUICK})[0] == 409
    assert server.json(address, method="DELETE") == {"state": "failed", "reason": "The build was stopped."}
    assert server.ask(f"{address}/assessment.pdf")[0] == 404
    assert psutil.Process(server.process.pid).children() == []


def started_build(server):
    """Start a long build, and return its processes once Snakemake is among them."""
    server.json("builds", {"values": SLOW})
    return until(lambda: len(found := psutil.Process(server.process.pid).children(recursive=True)) > 1 and found)


def alive(jobs):
    found = []
    for job in jobs:
        with contextlib.suppress(psutil.NoSuchProcess):
            found += [job] if job.is_running() and job.status() != psutil.STATUS_ZOMBIE else []
    return found


@pytest.mark.systems
def test_a_server_that_is_killed_takes_its_build_along(tmp_path):
    with Server(tmp_path) as server:
        jobs = started_build(server)
        server.process.kill()
        server.process.wait()
    try:
        until(lambda: not alive(jobs), patience_s=20)
    finally:
        for job in alive(jobs):
            job.kill()


@pytest.mark.systems
def test_ctrl_c_ends_the_jobs_and_removes_the_uploads(server):
    """This is the last test of the file, as it ends the server."""
    server.upload("kept.tle", samples.tle())
    jobs = started_build(server)
    with server.response("answer", {"values": SLOW}) as response:
        next(stage for stage in map(json.loads, response) if stage.get("decays"))
        assert "kept.tle" in server.stored()
        jobs += psutil.Process(server.process.pid).children(recursive=True)
        assert server.interrupt() == 0
    assert alive(jobs) == []
    assert list(server.folder.glob("orbitfall-page-*")) == []
