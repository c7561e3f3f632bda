"""Configurations."""

import json
from pathlib import Path

import pytest
import samples
from conftest import ROOT, read_config

from orbitfall import InputError
from orbitfall.inputs.settings import config_file


@pytest.mark.parametrize("name", ["no", "007", "1e3", "null", "2027-01-01"])
def test_yaml_does_not_reinterpret_a_name(name, write):
    config = read_config(write("c.yaml", samples.CONFIG.replace("thin é", name).replace("3.725e-12", "1e-12")))
    assert (config.scenarios[0].name, config.scenarios[0].atmosphere.density_kg_m3) == (name, 1e-12)


def test_tabs_and_merge_keys_in_yaml(write):
    text = "scenarios:\n\t- &base\n\t\tname: a\n\t\tatmosphere: {model: US76}\n\t- <<: *base\n\t\tname: b\n"
    assert [(s.name, s.atmosphere.model) for s in read_config(write("c.yaml", text)).scenarios] == [
        ("a", "us76"),
        ("b", "us76"),
    ]


ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(12))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ALIAS_BOMB, "aliases expanded"),
        ("a: &a [*a]", "aliases expanded"),
        ("a: " + "[" * 5000, "nested too deeply"),
        ("#" * 1_100_000, "over the limit of 1 MB"),
        ("seed: 1\nseed: 2", "line 2: the key 'seed' stands twice"),
        ("horizon_years: 1e6", "less than or equal to 1000"),
        ("uncertainty: {samples: 1e9}", "less than or equal to 100000"),
        ("sweeps: {perigee_km: {start: 300, stop: 900, steps: 9999}}", "over the limit of 10,000"),
        ("sweeps: {atmosphere: [{parameter: f108, values: [1]}]}", "Did you mean 'f107'"),
        ("rules: [{name: fcc, limit_years: 3}]", "'fcc' is a duplicate"),
        ("assessment: {scenario: other}", "no scenario 'other'"),
        ("scenarios: [{name: a, atmosphere: {model: nrlmsise00, solar: {f107: 900}}}]", "solar.f107: '900'"),
        ("scenarios: 3", "must be a valid list"),
        ("- 1", "not a configuration"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_configs_are_named(text, message, write):
    with pytest.raises(InputError, match=message):
        read_config(write("c.yaml", text))


def test_config_paths_are_relative_to_its_folder(write):
    path = write("deep/c.yaml", "cases: ../mine.csv\n")
    assert Path(read_config(path).cases) == path.parent / "../mine.csv"


def test_the_schema_bounds_an_optional_number():
    number, _ = json.loads(config_file.schema())["properties"]["reentry_altitude_km"]["anyOf"]
    assert number == {"minimum": 0, "maximum": 1000, "type": "number"}


def test_the_committed_schema_is_current():
    assert (ROOT / "config" / "config.schema.json").read_text(encoding="utf-8") == config_file.schema(), (
        "run make schema"
    )


def test_a_density_in_grams_gets_a_hint(write, caplog):
    read_config(write("c.yaml", samples.CONFIG.replace("e-12", "e-15")))
    assert "g/cm³, write 3.725e-12" in caplog.text
