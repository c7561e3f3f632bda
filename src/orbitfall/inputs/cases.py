"""The cases of a file, of flags or of Python objects, with flags and config filled in and every case checked."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from orbitfall.common import limits
from orbitfall.common.errors import MAX_FAULTS_SHOWN, Faults, InputError, at, quoted
from orbitfall.inputs import cells, derivation, designators, readers
from orbitfall.inputs.builder import Context, build
from orbitfall.inputs.case import ATTITUDE_COLUMNS, COLUMNS, DATE_COLUMNS, Case
from orbitfall.inputs.draft import Draft
from orbitfall.inputs.findings import Findings, StateFacts
from orbitfall.inputs.orbits import element_sets, states
from orbitfall.inputs.orbits.element_sets import Entry
from orbitfall.spacecraft import meshes
from orbitfall.text.table import Content, read_content

__all__ = ["CaseFile", "Context", "build"]
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class CaseFile:
    cases: list[Case] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # the faults of entries that were left out
    lost: list[str] = field(default_factory=list)  # those of them that may hide an object or its latest orbit


def element_set_entries(content: Content, source: str, skipped: Faults) -> list[Entry]:
    """Return every sound set of a TLE or OMM file, and nothing that stands beside the sets."""
    findings = Findings(wants_sets_only=True)
    readers.read(content, source, findings)
    skipped += [*findings.faults, *findings.skipped]
    entries = [item for item in findings.items if isinstance(item, Entry)]
    if findings.items and not entries:
        raise InputError(f"{source}: is neither a TLE nor an OMM file. Give the objects' element sets.")
    return entries


def _objects(findings: Findings) -> list[Draft]:
    """Return one draft for each object, in the order of their first appearance."""
    numbered = list(enumerate(findings.items))
    sets = {k: item for k, item in numbered if isinstance(item, Entry)}
    vectors = {k: item for k, item in numbered if isinstance(item, StateFacts)}
    set_indices, vector_indices = list(sets), list(vectors)
    drafts = {k: item for k, item in numbered if isinstance(item, Draft)}
    drafts |= {set_indices[k]: draft for k, draft in element_sets.histories(list(sets.values()))}
    drafts |= {vector_indices[k]: draft for k, draft in states.latest(list(vectors.values()), findings)}
    return [drafts[k] for k in sorted(drafts)]


def _beside(draft: Draft, folder: Path) -> Draft:
    """Return the draft with the path of its mesh joined to the folder of the file that names it."""
    shape = draft.values.get("shape")
    return draft.with_values(shape=meshes.with_path(shape, lambda file: str(folder / file))) if shape else draft


def built(drafts: Iterable[Draft], context: Context, faults: Faults) -> CaseFile:
    """Return the checked case of each sound draft. What is wrong with the others goes into `faults`."""
    found = CaseFile()
    for draft in drafts:
        with faults.at(draft.place):
            if case := build(draft, context):
                found.cases.append(case)
                found.places.append(draft.place)
    return found


def warn_of_skipped(skipped: Faults, source: str, objects: int) -> None:
    for fault in skipped[:MAX_FAULTS_SHOWN]:
        log.warning("%s", fault)
    if skipped:
        log.warning("%s: damaged entries skipped: %d. Objects read: %d.", source, len(skipped), objects)


def drafts_of(content: Content, source: str, findings: Findings, faults: Faults) -> list[Draft]:
    """Return the facts of each object in a file. No other file, such as a mesh, has been read yet."""
    drafts = []
    with findings.faults.at():
        readers.read(content, source, findings)
        with at(source):
            drafts = _objects(findings)
    faults += findings.faults
    if len(drafts) > limits.CASES:
        raise InputError(f"{source}: has {len(drafts):,} cases, over the limit of {limits.CASES:,}. Split it.")
    if not drafts and not findings.faults:
        faults += findings.skipped or [f"{source}: holds no cases. Add a row, an element set or a message."]
    else:
        warn_of_skipped(findings.skipped, source, len(drafts))
    return drafts


def lost_entries(drafts: Iterable[Draft], findings: Findings) -> list[str]:
    """Return the faults of the skipped entries that may hide an object, or its latest orbit."""
    latest_days = {
        draft.values["norad_id"]: draft.values["element_sets"][-1].day
        for draft in drafts
        if "element_sets" in draft.values and designators.is_real_number(draft.values["norad_id"])
    }
    return findings.skipped.lost(latest_days)


def parse(content: Content, source: str, context: Context, faults: Faults) -> CaseFile:
    """Return the sound cases. What is wrong with the others goes into `faults`."""
    findings = Findings(supplied=frozenset(context.overrides.given), defaulted=frozenset(context.defaults.given))
    drafts = drafts_of(content, source, findings, faults)
    if not drafts and not findings.faults:
        return CaseFile()
    folder = Path(source).parent
    found = built((_beside(draft, folder) for draft in drafts), context, faults)
    return replace(found, skipped=list(findings.skipped), lost=lost_entries(drafts, findings))


def read(path: Path, context: Context, faults: Faults) -> CaseFile:
    with faults.at():
        return parse(read_content(path), str(path), context, faults)
    return CaseFile()


def from_flags(flags: Mapping[str, str], today: datetime, context: Context, faults: Faults) -> CaseFile:
    """Return the one case that flags give. Without an epoch it starts `today`."""
    draft = cells.draft_of({"name": "case", **flags}, "The case from flags", faults)
    if "epoch" not in flags:
        draft = replace(draft.with_values(epoch=today), assumed=frozenset({"epoch"}))
    return built([draft], context, faults)


def _draft_of(case: Case, faults: Faults) -> Draft:
    """Return the facts of a case that was made in Python. A default that it keeps stays an assumption."""
    place = f"Case {quoted(case.name)}"
    case = derivation.with_edits(case)
    stated = {column: value for column in COLUMNS if (value := getattr(case, column)) is not None}
    assumed = {column for column in stated if case.assumes(column)}
    texts = {
        column: str(stated.pop(column))
        for column in (*DATE_COLUMNS, *ATTITUDE_COLUMNS, "designator")
        if column in stated
    }
    dated = cells.draft_of(texts, place, faults)  # from text, a date, or a time in any zone
    values = {**stated, **dated.values} | ({"element_sets": case.element_sets} if case.element_sets else {})
    return Draft(place, values, dated.unreadable, case.notes, frozenset(case.derived), assumed=frozenset(assumed))


def from_objects(cases: Iterable[Case], context: Context, faults: Faults) -> CaseFile:
    """Return cases that were made in Python, checked like any others."""
    drafts = [_draft_of(case, faults) for case in cases]
    if "mission_end" in context.defaults.given:  # which displaces a mission's length of 0
        drafts = [draft if draft.values["mission_years"] else draft.without("mission_years") for draft in drafts]
    return built(drafts, context, faults)
