"""The built-in disposal rules. They are data, of the same form as a rule in a user's config."""

import math

from orbitfall.common.errors import InputError
from orbitfall.inputs.settings.config import Clock, Config, Rule

SCOPE_KM = 2000  # the rules cover orbits that pass under this height
HALF_ON_COLLISIONS = "esa"  # the rule whose other half limits the probability of a collision

BUILT_IN = (
    Rule.model_construct(
        name="fcc",
        title="FCC 5-year rule",
        limit_years=5.0,
        clock=Clock.mission_end,
        citation="47 CFR 25.283(e); also 5.64(b)(7)(iv)(A), experimental, and 97.207(g)(1)(vii)(D)(1), amateur",
        confirmed="Read in the eCFR (13 August 2026) and the Federal Register (9 August 2024). Its successor, "
        "100.260(e), is second-hand. The text names no statistic.",
    ),
    Rule.model_construct(
        name="us25",
        title="US 25-year rule",
        limit_years=25.0,
        clock=Clock.mission_end,
        percentile=90.0,
        citation="US Orbital Debris Mitigation Standard Practices; NASA-STD-8719.14C, 4.6-1a",
        confirmed="Second-hand. The 90th percentile is our reading of “conservative” solar activity.",
    ),
    Rule.model_construct(
        name="esa",
        title="ESA 5-year rule (lifetime half)",
        limit_years=5.0,
        clock=Clock.manoeuvre_end,
        eccentric_percentile=90.0,
        stepped_years=11,
        citation="ESSB-ST-U-007",
        confirmed="Limit and method from ESA's Space Environment Report 2025. The clock (5.4.2.3a) and the revision of "
        "October 2025 are second-hand.",
        caveat="This is the lifetime half of ESA's requirement. The other half, a collision probability under 0.001, "
        "is not judged.",
    ),
    Rule.model_construct(
        name="france",
        title="French rule",
        limit_years=25.0,
        clock=Clock.manoeuvre_end,
        eccentric_percentile=90.0,
        eccentric_above=0.25,
        mission_multiple=3.0,
        citation="Order of 31 March 2011, as amended on 28 June 2024, article 41-9",
        confirmed="Read in full. The statistic is the stricter reading, from the text of 2017 for launcher stages. "
        "Applications up to 2026 have a best-effort 25 years instead.",
    ),
)


def rules_of(config: Config) -> list[Rule]:
    return [*BUILT_IN, *config.rules]


def check_samples(config: Config) -> None:
    """Refuse a confidence that so few samples cannot show: one miss among them must be within what it allows."""
    confidence, samples = config.assessment.confidence, config.uncertainty.samples
    if confidence and samples < (needed := math.ceil(1 / (1 - confidence) - 1e-6)):
        raise InputError(
            f"A confidence of {confidence:g} cannot be shown by {samples:,} samples. Give at least {needed:,} with "
            "--samples or uncertainty.samples, or ask for less confidence."
        )
