"""A correction of NRLMSISE-00 as `orbitfall calibrate` fits it, and the file format that stores it.

    ln(ρ/ρ_model) = climatology(81-day flux, h) + season(day of year, h) + trend(h)·decades + residual(day, h)

Each term is linear between its knots, and held beyond them. Under `_FULL_KM` the whole fades out.
"""

import functools
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PositiveFloat, TypeAdapter, ValidationError

from orbitfall.common.constants import YEAR_DAYS, Array, Values
from orbitfall.common.errors import InputError, quoted
from orbitfall.common.files import PACKAGE, digest
from orbitfall.text import decoding

FORMAT = 1
PACKAGED = PACKAGE / "atmosphere" / "correction.json"
DECADE_DAYS = 10 * YEAR_DAYS
_NIL_KM, _FULL_KM = 100.0, 200.0  # no orbit measures the air under 150 km for long enough
_LARGEST_LOG = 2.5  # a factor of 12 is damage, not air
_MONTH_DAYS, _RECENT_YEARS = YEAR_DAYS / 12, 26
_TERMS = ("climatology", "season", "trend", "residuals")


def bracket(knots: Array, x: Values) -> tuple[Array, Array]:
    """The knot under each `x`, and the share that the next knot has in it."""
    place = np.interp(x, knots, np.arange(len(knots)))
    under = np.minimum(np.asarray(place).astype(np.int32), len(knots) - 2)
    return under, place - under


def fading(height_km: Values) -> Values:
    return np.clip((height_km - _NIL_KM) / (_FULL_KM - _NIL_KM), 0, 1)


def harmonics(day: Values) -> Array:
    """Cosine and sine of the year and of the half year, along a new last axis. The phase is 0 on 31 December."""
    angle = 2 * np.pi * (np.asarray(day) + 0.5) / 365.2425
    return np.stack([np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)], axis=-1)


@dataclass(frozen=True, eq=False)
class Term:
    """A table of ln ρ with its standard deviations, by knot and height."""

    knots: Array
    heights_km: Array
    value: Array
    sigma: Array

    def by_knot(self, height_km: Values) -> Array:
        """Each knot's value at these heights, along a new last axis."""
        under, share = bracket(self.heights_km, height_km)
        return self.value.T[under] * (1 - share)[..., None] + self.value.T[under + 1] * share[..., None]

    def at(self, x: Values, height_km: Values) -> Values:
        (k, along), (j, up) = bracket(self.knots, x), bracket(self.heights_km, height_km)
        before, after = ((1 - up) * self.value[row, j] + up * self.value[row, j + 1] for row in (k, k + 1))
        return (1 - along) * before + along * after


@dataclass(frozen=True)
class SphereLevel:
    """What a sphere of known mass and size says of the absolute level."""

    name: str
    norad_id: int
    height_km: int
    year: float
    in_level: bool
    ratio: PositiveFloat  # the air that it needs at Cd 2.2, over the corrected air
    ratio_without: PositiveFloat  # the same, with the level fitted to the other spheres alone


@dataclass(frozen=True)
class Provenance:
    credit: str
    objects: int
    intervals: int
    first_date: str
    last_date: str
    held_out: Annotated[float, Field(ge=0, le=1)]  # the share of objects that were set aside before the fit
    level_sigma: Annotated[float, Field(ge=0, lt=_LARGEST_LOG)]
    spheres: list[SphereLevel]


@dataclass(frozen=True, eq=False)
class Correction:
    climatology: Term  # its knots are 81-day fluxes
    season: Term  # its knots number the `harmonics`
    trend: Term  # a decade; its one knot is the day on which it is nil
    residuals: Term  # its knots are days
    provenance: Provenance

    @property
    def end_day(self) -> float:
        """Where the data end."""
        return float(self.residuals.knots[-1])

    @functools.cached_property
    def _recent_residuals(self) -> Array:
        """By month and height, over the last `_RECENT_YEARS`: earlier data are too thin to show their full size."""
        first_day = max(self.residuals.knots[0], self.end_day - _RECENT_YEARS * YEAR_DAYS)
        return self.residuals.at(np.arange(first_day, self.end_day, _MONTH_DAYS)[:, None], self.residuals.heights_km)

    def residual_sigma(self, height_km: float) -> float:
        """How far ln ρ strays from the other terms."""
        return float(np.interp(height_km, self.residuals.heights_km, np.sqrt(np.mean(self._recent_residuals**2, 0))))

    @functools.cached_property
    def persistence_days(self) -> float:
        """For how long a residual lasts: the integral of its autocorrelation, up to where that reaches 0."""
        sums = sum(np.correlate(row, row, "full")[len(row) - 1 :] for row in self._recent_residuals.T)
        positive = np.asarray(sums)[np.cumprod(np.asarray(sums) > 0, dtype=bool)]
        return _MONTH_DAYS * max(float(positive.sum() / positive[0] - 0.5) if len(positive) else 0.0, 1.0)

    def recurring(self, day: Values, height_km: Values, mean_flux_sfu: Values) -> Values:
        """Climatology and season, before the fading."""
        season = (self.season.by_knot(height_km) * harmonics(day)).sum(axis=-1)
        return self.climatology.at(mean_flux_sfu, height_km) + season

    def trend_at(self, day: Values, height_km: Values) -> Values:
        return self.trend.by_knot(height_km)[..., 0] * (day - self.trend.knots[0]) / DECADE_DAYS

    def log_factor(self, day: Values, height_km: Values, mean_flux_sfu: Values) -> Values:
        """The whole correction on days within the data."""
        dated = self.trend_at(day, height_km) + self.residuals.at(day, height_km)
        return fading(height_km) * (self.recurring(day, height_km, mean_flux_sfu) + dated)

    def to_json(self) -> str:
        content = {"orbitfall_correction": FORMAT, "provenance": asdict(self.provenance)} | {
            name: {key: (np.round(array, 4) + 0.0).tolist() for key, array in vars(getattr(self, name)).items()}
            for name in _TERMS
        }
        lines = (f'"{key}":{json.dumps(value, separators=(",", ":"))}' for key, value in content.items())
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def digest(self) -> str:
        return digest(self.to_json().encode())


def _term(content: dict[str, Any], name: str) -> Term:
    term = Term(**{key: np.array(content[name][key], float) for key in ("knots", "heights_km", "value", "sigma")})
    knot_count = {"season": 4, "trend": 1}.get(name, max(len(term.knots), 2))
    if not term.value.shape == term.sigma.shape == (knot_count, max(len(term.heights_km), 2)):
        raise ValueError("its table does not fit its knots and heights")
    if not all(np.all(np.isfinite(axis)) and np.all(np.diff(axis) > 0) for axis in (term.knots, term.heights_km)):
        raise ValueError("its knots and heights must rise")
    if not (np.all(np.abs(term.value) < _LARGEST_LOG) and np.all((term.sigma >= 0) & (term.sigma < _LARGEST_LOG))):
        raise ValueError(f"it holds a value that is no number, or beyond ±{_LARGEST_LOG}")
    return term


def parse(text: str, source: str) -> Correction:
    content = decoding.parse_json(text, source) if text.lstrip().startswith("{") else None
    if not isinstance(content, dict) or "orbitfall_correction" not in content:
        raise InputError(f"{source}: is not a correction file. Give one that 'orbitfall calibrate' wrote.")
    if content["orbitfall_correction"] != FORMAT:
        version = quoted(content["orbitfall_correction"])
        raise InputError(f"{source}: has format {version}. Upgrade orbitfall to read it.")
    part, terms = "", {}
    try:
        for part in _TERMS:
            terms[part] = _term(content, part)
        part = "provenance"
        return Correction(**terms, provenance=TypeAdapter(Provenance).validate_python(content[part]))
    except ValidationError as error:
        first = error.errors()[0]
        part, reason = ".".join(map(str, (part, *first["loc"]))), first["msg"].lower()
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error)
    raise InputError(f"{source}, {part}: is damaged ({reason}). Run 'orbitfall calibrate' again.")


@functools.lru_cache(maxsize=16)
def _read(path: Path, state: tuple[int, int] | None) -> Correction:
    return parse(decoding.read_text(path), str(path))


def read(path: Path | None = None) -> Correction:
    """By default the packaged one. A file is read once for as long as it stays as it is."""
    if path is None:
        return _read(PACKAGED, None)
    found = path.stat() if path.is_file() else None
    return _read(path, found and (found.st_mtime_ns, found.st_ino))
