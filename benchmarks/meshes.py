"""What a mesh costs: python benchmarks/meshes.py [--against PYTHON] [FORMAT...]

The yardstick is one whole `assess` of a 3U, by the installation that --against names, or else by ours. The made-up
craft is a round body with wings and antennas, and with four fifths of its triangles in parts that lie inside it.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import ORBITFALL, cost_of, print_hardware, print_head, print_row

CASE = ["--perigee=530", "--inclination=97.5", "--epoch=2027-06-01", "--cores=1"]
PLAIN = [*CASE, "--mass=4", "--shape=3U"]
FORMATS = {"stl": "stl", "text.stl": "stl_ascii", "obj": "obj", "glb": "glb", "3mf": "3mf"}
TRIANGLES = 500_000
START_UPS = 5


def write_craft(triangles: int, path: Path, file_type: str) -> None:
    import trimesh
    from trimesh.creation import box, uv_sphere
    from trimesh.transformations import translation_matrix as moved

    steps = round((triangles / 20) ** 0.5) + 1
    parts = [uv_sphere(300, [steps, steps])]
    parts += [uv_sphere(80, [steps, steps], moved([x, y, 0])) for x in (-100, 100) for y in (-100, 100)]
    parts += [box([900, 10, 400], moved([x, 0, 0])) for x in (-750, 750)]
    parts += [box([6, 1600, 6]), box([6, 6, 1600])]
    trimesh.util.concatenate(parts).export(path, file_type)


def written(folder: Path, triangles: int, suffix: str) -> Path:
    """Another process makes the file, since a child's peak memory would start from this one's."""
    path = folder / f"{triangles}.{suffix}"
    subprocess.run([sys.executable, __file__, "--write", str(triangles), path, FORMATS[suffix]], check=True)
    return path


def refusal(path: Path) -> tuple[str, str]:
    began_s = time.perf_counter()
    done = subprocess.run(
        [*ORBITFALL, "area", f"{path.name} mm"], cwd=path.parent, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 2, done.stderr
    return f"{time.perf_counter() - began_s:.1f} s", done.stderr.strip()


def main(formats: list[str], against: str | None, folder: Path) -> None:
    other = [against, "-m", "orbitfall"] if against else ORBITFALL
    unmixed = {key: value for key, value in os.environ.items() if key != "PYTHONPATH" or not against}
    print_hardware()
    cost_of([*other, "assess", *PLAIN, "--samples=2"], environment=unmixed)  # these fill the caches
    cost_of([*ORBITFALL, "assess", *PLAIN, "--samples=2", "--placed-panels=1 x 0 x 1 at 0, 0, 0"])
    yardstick_s = cost_of([*other, "assess", *PLAIN], environment=unmixed).cpu_s

    def measure(label: str, *arguments: str) -> None:
        cost = cost_of([*ORBITFALL, *arguments])
        print_row(label, f"{cost.cpu_s:.1f} s", f"{cost.cpu_s / yardstick_s:.2f}", f"{cost.peak_mib:.0f} MiB")

    print_head("Task", "CPU time", f"Over an assessment of {yardstick_s:.1f} s", "Peak memory")
    held = "--attitude=ram +z"
    for triangles in (TRIANGLES // 16, TRIANGLES // 4, TRIANGLES):
        mesh = written(folder, triangles, "stl")
        measure(f"One attitude, {triangles:,} triangles", "area", f"{mesh} mm", held)
    for suffix in formats:
        measure(f"The same from `.{suffix}`", "area", f"{written(folder, TRIANGLES, suffix)} mm", held)
    measure("`area`, all rows and the picture", "area", f"{mesh} mm", f"--plot={folder / 'craft.png'}")
    for label, shape in (
        ("A whole `assess`", f"{mesh} mm"),
        ("The same with a box for the mesh", "box 0.55 x 0.55 x 1"),
    ):
        measure(label, "assess", *CASE, "--mass=90", f"--shape={shape}", held, "--mission-years=2")

    print_head("Refused", "After", "Message")
    print_row("Over the limit", *refusal(written(folder, 2 * TRIANGLES + 100_000, "stl")))
    mesh.write_bytes(mesh.read_bytes()[:-1000])
    print_row("Cut off", *refusal(mesh))

    times_s = [
        (cost_of([*ORBITFALL, "lifetime", *PLAIN]).cpu_s, cost_of([*other, "lifetime", *PLAIN], None, unmixed).cpu_s)
        for _ in range(START_UPS)
    ]
    print_head("`lifetime` with no mesh", "The yardstick's")
    print_row(*(f"{min(each):.2f} s" for each in zip(*times_s, strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("formats", nargs="*", default=list(FORMATS)[1:], help="Beside binary STL. By default all")
    parser.add_argument("--against", metavar="PYTHON")
    parser.add_argument("--write", nargs=3, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.write:
        write_craft(int(given.write[0]), Path(given.write[1]), given.write[2])
    else:
        with tempfile.TemporaryDirectory() as name:
            main(given.formats, given.against, Path(name))
