"""Reduce the `procthor` wheel's receptacle counts to `rlss_env/_houses/data/small_objects.json`.

pip download --no-deps procthor
python scripts/build_small_objects.py procthor-*.whl
"""

import json
import sys
import zipfile
from pathlib import Path
from typing import Any

TARGET = Path(__file__).parent.parent / "rlss_env" / "_houses" / "dressing" / "surfaces" / "odds.json"


def reduce(wheel: Path) -> dict[str, Any]:
    with zipfile.ZipFile(wheel) as archive:
        receptacles = json.loads(archive.read("procthor/databases/receptacles.json"))
        notes = json.loads(archive.read("procthor/databases/placement-annotations.json"))
    kinds = sorted({kind for held in receptacles.values() for kind in held})
    columns = {
        "bathroom": notes["inBathrooms"],
        "bedroom": notes["inBedrooms"],
        "kitchen": notes["inKitchens"],
        "living_room": notes["inLivingRooms"],
    }
    return {
        "odds": {
            receptacle: {kind: round(seen["p"], 4) for kind, seen in held.items()}
            for receptacle, held in receptacles.items()
        },
        "rooms": {room: [kind for kind in kinds if weights.get(kind)] for room, weights in columns.items()},
        "one_a_room": [kind for kind in kinds if not notes["multiplePerRoom"].get(kind)],
    }


if __name__ == "__main__":
    text = json.dumps(reduce(Path(sys.argv[1])), separators=(",", ":"))
    TARGET.write_text(text.replace("},", "},\n").replace("],", "],\n") + "\n", encoding="utf-8")
