"""The names of the tables and figures, which the workflow needs before any of them is made."""

_TABLES = [
    "cases",
    "comparison",
    "kepler",
    "circular",
    "elliptic",
    "methods",
    "scenarios",
    "errata",
    "errata_ratios",
    "sensitivity",
    "lifetime_by_height",
]
_FIGURES = [
    "overview",
    "geometry",
    "density",
    "height",
    "period",
    "apsides",
    "integrand",
    "error_map",
    "lifetime_by_height",
    "sensitivity",
]
ASSESSMENT_TABLES = [
    "assessment",
    "assessment_cases",
    "assessment_percentiles",
    "assessment_chances",
    "assessment_sources",
    "assessment_rules",
    "sweep_launch_date",
    "sweep_window",
    "sweep_map",
    "sweep_atmosphere",
    "measured_accuracy",
    "assessment_timeline",
    "assessment_element_sets",
    "assessment_debris_flux",
]
ASSESSMENT_FIGURE_KINDS = ("fan", "launch", "window", "map", "sets", "craft", "flown", "collision")
CASES_IN_SUMMARY = 12
SCENARIOS_DRAWN = 8  # more curves than this cannot be told apart


def of_report(has_real: bool, has_many: bool) -> tuple[list[str], list[str]]:
    """Tables and figures."""
    tables, figures = list(_TABLES), list(_FIGURES)
    if has_real:
        tables += ["real", "effects", "spheres", "weather", "correction", "accelerometers"]
        figures += ["solar", "spheres", "correction", "correction_course"]
    if has_many:
        tables += ["statuses", "reentries_by_month", "next_to_fall", "height_bands"]
        figures += ["reentries", "population"]
    return tables, figures


def assessment_figure(number: int, kind: str) -> str:
    return f"assessment_{number + 1}_{kind}"


def assessment_figures(cases: int) -> list[str]:
    of_cases = [assessment_figure(number, kind) for number in range(cases) for kind in ASSESSMENT_FIGURE_KINDS]
    return [*of_cases, "assessment_reliability"]
