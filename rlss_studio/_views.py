"""The work as the page shows it, in plain words."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import rlss
import rlss_env
from rlss import Finding, House, Piece
from rlss_studio._draft import Draft, Goal, Units
from rlss_studio._plans import KINDS
from rlss_studio._wishes import are_met
from rlss_studio._wording import capital, plain, room_names, words
from rlss_studio._work import Work
from substructures import newest_edition, room_types

Json = dict[str, Any]
# What each guideline is called, where a room falls short of it.
_GUIDELINES = {
    "routes": "Wide ways between doors",
    "turning": "Space to turn round",
    "access": "A way to every piece",
    "bedside": "Space beside the bed",
    "clearance": "Space to open and use things",
    "seating": "Seats, table and TV together",
    "dining": "Enough chairs at the table",
    "kitchen": "A practical kitchen",
    "daylight": "Daylight at desks and seats",
    "rest": "A quiet place for the bed",
    "windows": "Free windows and radiators",
    "order": "Pieces in line",
    "pairs": "Pieces that belong together",
    "slivers": "No dead corners",
    "contents": "All that the room needs",
}


def findings_view(findings: Iterable[Finding], house: House) -> list[Json]:
    return [
        {
            "severity": x.severity,
            "title": _GUIDELINES.get(x.rule) if x.kind == "goal" else None,
            "message": plain(x.message, house),
            "room": x.room,
            "pieces": x.pieces,
        }
        for x in findings
    ]


def pose_view(piece: Piece) -> Json:
    return {"id": piece.id, "center": piece.center, "yaw": piece.yaw, "size": piece.size}


@lru_cache(maxsize=16)
def _house_view(house: House, goal: Goal, units: Units) -> Json:
    names, rooms, pieces = room_names(house), [], []
    for room in house.rooms:
        outline = room.outline
        openings = [
            {"kind": kind, "index": index, "start": x.start, "end": x.end}
            | {key: getattr(x, key, None) for key in ("swing", "hinge", "sill")}
            for kind in KINDS
            for index, x in enumerate(getattr(outline, kind))
        ]
        rooms.append(
            {"id": outline.id, "name": names[outline.id], "type": outline.room_type, "level": outline.level}
            | {"polygon": outline.polygon, "area": outline.area, "openings": openings}
        )
        pieces += [
            pose_view(x) | {"name": capital(words(x.category)), "room": outline.id, "locked": x.fixed}
            for x in room.pieces
            if x.relation != "in"
        ]
    is_furnished = any(not piece.fixed for piece in house.pieces)
    findings = rlss.validate(house, goal=goal if is_furnished else None)
    labels = {id: name for id, name in names.items() if id not in name}
    plans = {level: rlss_env.plan_svg(house, level=level, units=units, names=labels) for level in house.levels}
    return {"rooms": rooms, "pieces": pieces, "plans": plans, "furnished": is_furnished} | {
        "findings": findings_view(findings, house)
    }


def layout_view(draft: Draft) -> Json:
    empty = {"rooms": [], "pieces": [], "plans": {}, "findings": [], "furnished": False}
    layout, house = _house_view(draft.house, draft.notes.goal, draft.notes.units) if draft.house else empty, draft.house
    waiting = [each.id for each in house.unplaced] if house else []
    return layout | {"met": are_met(draft.notes.wishes, house), "unplaced": waiting}


def state_of(work: Work) -> Json:
    draft, notes = work.draft, work.draft.notes
    return layout_view(draft) | {
        "revision": work.revision,
        "name": work.name,
        "file": work.file.name,
        "saveOver": work.source.name if work.source and work.can_save_over else None,
        "canUndo": work.can_undo,
        "canRedo": work.can_redo,
        "units": notes.units,
        "goal": notes.goal,
        "household": draft.house and draft.house.household,
        "wishes": notes.wishes,
        "own": [{"id": x.id, "name": capital(words(x.category)), "size": x.size} for x in notes.own],
        "lockedRooms": notes.locked_rooms,
        "picture": notes.picture,
        "pictureKey": hash(draft.image) % 10**12,
        "roomTypes": {name: capital(words(name)) for name in room_types(edition=newest_edition())},
        "guidelines": list(_GUIDELINES.values()),
        "alternatives": len(work.alternatives),
        "chosen": next((k for k, each in enumerate(work.alternatives) if each.house == draft.house), None),
    }
