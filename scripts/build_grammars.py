"""Fit the newest edition's built-in grammars to rooms that people furnished. NOTICE credits their sources.

python scripts/build_grammars.py homes-furnished.json furnished-by-people.json
"""

import json
import sys
import tempfile
from pathlib import Path

from agents import AgentOptions, fit_grammar
from agents._grammar.model import SHIPPED_HOMES, SHIPPED_REAL_HOMES

# A living room that has these is an example of an open kitchen, and not of a living room.
_OF_A_KITCHEN = {"fridge", "stove"}


def _retyped(room: dict) -> dict:
    has_kitchen = {each["category"] for each in room["objects"]} >= _OF_A_KITCHEN
    return room | {"room_type": "living_kitchen"} if has_kitchen and room["room_type"] == "living_room" else room


def main(sources: list[Path]) -> None:
    """Rooms without true walls are left out. They are iTHOR's sets, which have no wardrobes and no baths."""
    rooms = [room for path in sources for room in json.loads(path.read_bytes())]
    kept = [_retyped(room) for room in rooms if room.get("source") != "ithor"]
    with tempfile.TemporaryDirectory() as folder:
        examples = Path(folder, "examples.json")
        examples.write_text(json.dumps(kept), encoding="utf-8")
        for path, catalog in ((SHIPPED_HOMES, "full"), (SHIPPED_REAL_HOMES, "real")):
            print(path.name, *fit_grammar(examples, path, options=AgentOptions(catalog=catalog)))


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
