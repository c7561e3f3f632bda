"""What the comparisons with observed decays hand to the report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SphereResult:
    name: str
    epoch: str
    observed_reentry: str
    predicted_reentry: str
    observed_days: float
    predicted_days: float
    error: float  # relative
    deep_minimum: bool
