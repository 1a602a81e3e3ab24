"""A house as one HTML file: the viewer's scripts, and a compressed GLB. Users' text travels only inside the GLB."""

import base64
import gzip
import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from string import Template

import numpy as np
import shapely

from rlss_env._formats.gltf.writing import glb_of
from rlss_env._formats.html.hanging import LOW_WALL, carriers_of, hung_on_high
from rlss_env._meshes import Stage, boxes_of
from substructures._files import Files, Json

# They are joined in this order into one script, so their imports are left out.
_SCRIPTS = (
    *("matrices", "model", "shaders", "renderer", "viewer"),
    *("page", "culling", "rooms", "orbit", "labels", "card", "walking", "controls"),
    *("pointers", "keyboard", "toolbar", "start"),
)
# A visitor steps over what is lower than this.
_ANKLE = 0.3


@cache
def _page() -> Template:
    folder = files("rlss_env._formats.html")
    script = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    script = re.sub(r"(?m)^import .*\n", "", script)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = Template((folder / "page.html").read_text("utf-8"))
    style = (folder / "page.css").read_text("utf-8")
    return Template(page.safe_substitute(script=script.replace("$", "$$"), digest=digest, style=style))


def _boxes(stage: Stage, are_walked_on: bool) -> Iterator[list[float]]:
    """Boxes in glTF's x and z: a centre, a half size, the direction of the first side, a bottom and a top."""
    for thing in (thing for thing in stage.things if thing.is_walked_on == are_walked_on):
        x, y, z, a, b, c, cos, sin = boxes_of(thing).T
        is_kept = are_walked_on | (z + c > thing.storey.floor + _ANKLE)
        yield from np.column_stack([x, -y, a, b, cos, -sin, z - c, z + c])[is_kept].round(4).tolist()


def _rooms(stage: Stage) -> Iterator[Json]:
    """Each is named by its type, with a number if there are several of it."""
    storeys, totals, counts = stage.storeys, Counter(view.room_type for view in stage.viewpoints), Counter[str]()
    for view in stage.viewpoints:
        counts[view.room_type] += 1
        words = "WC" if view.room_type == "wc" else view.room_type.replace("_", " ").capitalize()
        outline = max(shapely.get_parts(view.whole), key=shapely.area).exterior
        yield {
            "id": view.room,
            "name": f"{words} {counts[view.room_type]}" if totals[view.room_type] > 1 else words,
            "storey": storeys.index(view.storey),
            "area": round(view.whole.area, 1),
            "spot": [view.spot[0], -view.spot[1]],
            "outline": (shapely.get_coordinates(outline) * (1, -1)).round(3).tolist(),
        }


def facts_of(stage: Stage) -> Json:
    """What the viewer must know besides the models. `core.d.ts` describes it."""
    (low, high), carriers = stage.bounds.round(3).tolist(), carriers_of(stage.things)
    return {
        "low": [low[0], low[2], -high[1]],
        "high": [high[0], high[2], -low[1]],
        "ceiling": stage.ceiling_height,
        "lowWall": LOW_WALL,
        "storeys": [storey._asdict() for storey in stage.storeys],
        "rooms": list(_rooms(stage)),
        "sizes": [thing.size and np.round(thing.size, 3).tolist() for thing in stage.things],
        "carried": sorted(carriers),
        "hung": sorted(hung_on_high(stage.things, carriers)),
        "obstacles": list(_boxes(stage, are_walked_on=False)),
        "footings": list(_boxes(stage, are_walked_on=True)),
    }


def html_files(stage: Stage, stem: str) -> Files:
    packed = base64.b64encode(gzip.compress(glb_of(stage, stem, facts_of(stage)), 4, mtime=0)).decode()
    return {f"{stem}.html": _page().substitute(house=packed).encode()}
