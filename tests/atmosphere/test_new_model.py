"""The architecture page's recipe for a new atmosphere, followed to the letter."""

import re
import shutil

import pytest
from conftest import ROOT, TEXTBOOK, command, csv_rows
from systems import needs_pythonpath


@needs_pythonpath
def test_a_new_atmosphere_is_one_file_and_one_line(tmp_path, write):
    blocks = dict(
        re.findall(
            r"^```python (\S+)\n(.*?)^```", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"), re.M | re.S
        )
    )
    models = shutil.copytree(ROOT / "src", tmp_path / "src") / "orbitfall/atmosphere/models"
    variables = {"PYTHONPATH": str(tmp_path / "src")}
    (models / "slab.py").write_text(blocks["slab.py"], encoding="utf-8")
    (line,) = blocks["__init__.py"].splitlines()
    registry = (models / "__init__.py").read_text(encoding="utf-8")
    (models / "__init__.py").write_text(registry.replace("\nMODELS", f"{line}\nMODELS", 1), encoding="utf-8")

    def lifetime(slab, status=0):
        config = write("c.yaml", f"scenarios: [{{name: a, atmosphere: {slab}}}, {{name: b, atmosphere: {TEXTBOOK}}}]")
        flags = ["--perigee=380", "--mass=4", "--area=0.03", "--format=csv"]
        return command("lifetime", "--config", config, *flags, status=status, **variables)

    new, known = csv_rows(lifetime("{model: slab, scale_height_km: 58.515}").stdout)
    assert float(new["lifetime_days"]) == pytest.approx(float(known["lifetime_days"]), rel=1e-12)
    assert "Did you mean 'slab'" in lifetime("{model: slap}", status=2).stderr
    assert "atmosphere.scale_height_km: '0'" in lifetime("{model: slab, scale_height_km: 0}", status=2).stderr
