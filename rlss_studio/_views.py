"""The work as the page shows it, in plain words."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import rlss
import rlss_env
from rlss import Finding, House, Piece
from rlss_studio._draft import Draft, Goal, categories_in
from rlss_studio._plans import KINDS
from rlss_studio._wishes import are_met
from rlss_studio._work import Work
from substructures import newest_edition, room_types

Json = dict[str, Any]
_PLACE = re.compile(r",? at \(-?[\d.]+, -?[\d.]+\)")
_PATH = re.compile(r"\$[.\[][\w.\[\]]*: ")
_LONG_CHOICE = re.compile(r" Choose from: (?:\w+, ){25}[\w, ]+\.")
_OUR_ID = re.compile(r"(?:room|\w+)-\d+")
_SPELT = {
    "tv": "TV",
    "wc": "WC",
    "tv stand": "TV stand",
    "living kitchen": "living room with kitchen",
    "room": "unnamed room",
}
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


def words(name: str) -> str:
    return _SPELT.get(spaced := name.replace("_", " "), spaced)


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def room_names(house: House) -> dict[str, str]:
    """A room goes by its type, and also by its id if the user chose that, or by a number if there are several."""
    totals, seen, names = Counter(room.outline.room_type for room in house.rooms), Counter[str](), {}
    for outline in (room.outline for room in house.rooms):
        kind, name = outline.room_type, _capital(words(outline.room_type))
        seen[kind] += 1
        is_chosen = not (_OUR_ID.fullmatch(outline.id) or "/" in outline.id or outline.id.isdecimal())
        if is_chosen and words(outline.id).lower() != name.lower():
            names[outline.id] = f"{name} ({outline.id})"
        else:
            names[outline.id] = f"{name} {seen[kind]}" if totals[kind] > 1 else name
    return names


@lru_cache(maxsize=8)
def _names_in(house: House) -> tuple[re.Pattern[str], dict[str, str]]:
    names = {id: name for id, name in room_names(house).items() if _OUR_ID.fullmatch(id) or "/" in id}
    for id, category in categories_in(house).items():
        if "|" in id or _OUR_ID.fullmatch(id):
            names |= dict.fromkeys((id, f"{id} ({category})"), f"the {words(category)}")
    ids = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
    return re.compile(rf"(?<![\w|-])'?({ids})'?(?![\w|])"), names


def plain(message: str, house: House | None) -> str:
    """A message of the library's, without the ids, paths and coordinates that the page does not show."""
    message = _LONG_CHOICE.sub("", _PATH.sub("", _PLACE.sub("", message))).removeprefix("house: ")
    if house:
        pattern, names = _names_in(house)
        message = pattern.sub(lambda found: names[found[1]], message)
    return _capital(re.sub(r"(?<![\w./`'-])[a-z]+(?:_[a-z]+)+(?![\w/`'-]|\.\w)", lambda x: words(x[0]), message))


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
def _house_view(house: House, goal: Goal) -> Json:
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
            pose_view(x) | {"name": _capital(words(x.category)), "room": outline.id, "locked": x.fixed}
            for x in room.pieces
            if x.relation != "in"
        ]
    is_furnished = any(not piece.fixed for piece in house.pieces)
    findings = rlss.validate(house, goal=goal if is_furnished else None)
    plans = {level: rlss_env.plan_svg(house, level=level) for level in house.levels}
    return {"rooms": rooms, "pieces": pieces, "plans": plans, "furnished": is_furnished} | {
        "findings": findings_view(findings, house)
    }


def layout_view(draft: Draft) -> Json:
    empty = {"rooms": [], "pieces": [], "plans": {}, "findings": [], "furnished": False}
    layout, house = _house_view(draft.house, draft.notes.goal) if draft.house else empty, draft.house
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
        "own": [{"id": x.id, "name": _capital(words(x.category)), "size": x.size} for x in notes.own],
        "lockedRooms": notes.locked_rooms,
        "picture": notes.picture,
        "pictureKey": hash(draft.image) % 10**12,
        "roomTypes": {name: _capital(words(name)) for name in room_types(edition=newest_edition())},
        "guidelines": list(_GUIDELINES.values()),
        "alternatives": len(work.alternatives),
        "chosen": next((k for k, each in enumerate(work.alternatives) if each.house == draft.house), None),
    }
