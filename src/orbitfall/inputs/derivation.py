"""The facts of a case that are worked out from others: the area from a shape, and the node from a local time."""

import math
from collections.abc import Iterator
from dataclasses import replace

from orbitfall.common.errors import InputError, about, at, keyed
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs import sun_synchronous
from orbitfall.inputs.case import ATTITUDE_COLUMNS, PANEL_COLUMNS, Case
from orbitfall.inputs.draft import AREA_WAYS, Draft
from orbitfall.spacecraft import attitudes, craft, flown, meshes

STAND_IN_MASS_KG = 1.0  # for a craft of which only Cd·A/m is known
_RESTATED_AREA_SHARE = 1e-5  # a table that orbitfall wrote has the area beside the shape, to six digits or more


def _mesh_notes(geometry: craft.Geometry) -> Iterator[Note]:
    """Yield the size of a mesh, which shows a wrong unit at once."""
    if name := meshes.named_in(geometry.shape):
        mesh = meshes.read(name)
        if doubt := meshes.doubt(name, mesh):
            yield Note(Code.unusual_value, doubt)
        else:
            yield Note(Code.mesh, f"The mesh measures {meshes.sizes_text(mesh, name.unit)} along x, y and z.")


def _with_geometry(draft: Draft, geometry: craft.Geometry, panels_m2: float) -> Draft:
    area_m2 = craft.mean_area_m2(geometry, panels_m2)
    if not math.isclose(draft.values.get("area_m2", area_m2), area_m2, rel_tol=_RESTATED_AREA_SHARE):
        fault = f"both area_m2 and shape are given, and the shape has {area_m2:.6g} m². Keep one."
        raise InputError(keyed("area_m2", fault))
    draft = draft.with_notes(*(note for note in _mesh_notes(geometry) if note not in draft.notes))
    return draft.with_derived(area_m2=area_m2).with_values(
        shape=geometry.shown_shape, geometry=geometry, shape_area_m2=area_m2
    )


def _with_flown_size(draft: Draft) -> Draft:
    """Return the draft with its `flown_like` checked. That gives the drag, so nothing else may."""
    described = {*AREA_WAYS, *PANEL_COLUMNS} & draft.given - {"flown_like"}
    described |= {column for column in ATTITUDE_COLUMNS if attitudes.held(draft.values.get(column))}
    if described:
        other = min(described).replace("ballistic_m2_kg", "a ballistic coefficient")
        raise InputError(
            f"both flown_like and {other} are given. Keep {other} for your own craft's drag, "
            "or flown_like for that of the craft that flew."
        )
    with at("flown_like"):
        return draft.with_values(flown_like=flown.of_size(str(draft.values["flown_like"])).size)


def with_area(draft: Draft) -> Draft:
    """Return the draft with shape and panels, or a ballistic coefficient, turned into `area_m2`."""
    if "flown_like" in draft.values:
        with about("flown_like"):
            return _with_flown_size(draft)
    shape, panels_m2 = draft.values.get("shape"), draft.values.get("panel_area_m2", 0.0)
    ballistic_m2_kg = draft.values.get("ballistic_m2_kg")
    draft = draft.without("ballistic_m2_kg")
    if draft.unreadable.intersection(PANEL_COLUMNS):
        return replace(draft.without("area_m2"), unreadable=draft.unreadable | {"area_m2"})
    if panels_m2 < 0 or (panels_m2 and not shape):
        fault = f"panel_area_m2 is {panels_m2:g}. It must be 0 or more, and go with a shape."
        raise InputError(keyed("panel_area_m2", fault))
    if shape:
        with about("shape"):
            return _with_geometry(draft, craft.described(shape, draft.values.get("placed_panels")), panels_m2)
    if draft.values.get("placed_panels"):
        fault = "placed_panels are given, but no shape for them to stand around. Give the body as a shape."
        raise InputError(keyed("placed_panels", fault))
    if not ballistic_m2_kg:
        return draft
    if "mass_kg" not in draft.given:
        draft = draft.with_derived(mass_kg=STAND_IN_MASS_KG)
    cd = draft.values.get("cd") or Case.cd
    return draft.with_derived(area_m2=ballistic_m2_kg * draft.values.get("mass_kg", STAND_IN_MASS_KG) / cd)


def with_edits(case: Case) -> Case:
    """Return a case that a reader once made, ready to be read again: a program may have replaced its area or its shape.

    A new area displaces the shape. Otherwise the area follows the shape and the panels, and a mesh regains its folder.
    """
    if not (geometry := case.geometry):
        return case
    if not case.shape or case.area_m2 not in (None, case.shape_area_m2):
        kept = {column: getattr(case, column) for column in (*ATTITUDE_COLUMNS, "flown_like")}
        return replace(case.with_area(case.area_m2), **kept)
    shape = geometry.shape if case.shape == geometry.shown_shape else case.shape
    area_m2 = craft.mean_area_m2(craft.described(shape, case.placed_panels), case.panel_area_m2 or 0.0)
    return replace(
        case, shape=shape, area_m2=area_m2, notes=tuple(each for each in case.notes if each.code != Code.mesh)
    )


def _with_node(draft: Draft) -> Draft:
    ltan_h, ltdn_h = draft.values.get("ltan"), draft.values.get("ltdn")
    draft = draft.without("ltan", "ltdn")
    if ltdn_h is not None:
        opposite_h = (ltdn_h + 12) % 24
        if ltan_h is not None and abs((ltan_h - opposite_h + 12) % 24 - 12) > 1 / 60:
            raise InputError("ltan and ltdn are both given, and do not lie 12 hours apart. Keep the one that is right.")
        ltan_h = opposite_h
    if ltan_h is None or "epoch" in draft.unreadable:
        return draft
    if "raan_deg" in draft.given or "epoch" not in draft.values:
        column = "ltan" if ltdn_h is None else "ltdn"
        raise InputError(f"{column} sets the node at the epoch. Give an epoch, and leave out raan_deg.")
    in_eme2000 = draft.values.get("elements") == "osculating"
    return draft.with_derived(raan_deg=sun_synchronous.raan_deg(ltan_h, draft.values["epoch"], in_eme2000))


def with_angles(draft: Draft) -> Draft:
    """Return the draft with a local time turned into the node, and a sun-synchronous inclination into degrees."""
    has_only_local_time = {"ltan", "ltdn"} & draft.given and "inclination_deg" not in draft.given
    is_sun_synchronous = has_only_local_time or isinstance(draft.values.get("inclination_deg"), str)
    with about("ltdn" if "ltdn" in draft.given else "ltan"):
        draft = _with_node(draft)
    if not is_sun_synchronous:
        return draft
    perigee_km = max(draft.values.get("perigee_km", 0), 0)
    apogee_km = max(draft.values.get("apogee_km", 0), perigee_km)
    inclination_deg = sun_synchronous.inclination_deg(min(perigee_km, 1e6), min(apogee_km, 1e6))
    if inclination_deg is None:
        fault = (
            f"no inclination makes an orbit of {perigee_km:g} × {apogee_km:g} km sun-synchronous. "
            "Lower it, or give the inclination in degrees."
        )
        raise InputError(keyed("inclination_deg", fault))
    return draft.with_derived(inclination_deg=inclination_deg).with_values(sun_synchronous=True)
