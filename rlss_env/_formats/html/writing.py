"""A house as one HTML file: the viewer's scripts, and a compressed GLB. Users' text travels only inside the GLB."""

import base64
import gzip
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from string import Template

import numpy as np

from rlss_env._formats.gltf.writing import glb_of
from rlss_env._meshes import Stage, boxes_of
from substructures._files import Files

_SCRIPTS = ("matrices.js", "model.js", "shaders.js", "renderer.js", "viewer.js")
# A visitor bumps into what lies between these heights.
_ANKLE, _HEAD = 0.3, 1.7


@cache
def _page() -> Template:
    folder = files("rlss_env._formats.html")
    script = "\n".join((folder / name).read_text("utf-8") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = Template((folder / "page.html").read_text("utf-8"))
    return Template(page.safe_substitute(script=script.replace("$", "$$"), digest=digest))


def _obstacles(stage: Stage) -> Iterator[list[float]]:
    """Rectangles in glTF's x and z: a centre, a half size, and the direction of the first side."""
    for thing in stage.things:
        x, y, z, a, b, c, cos, sin = boxes_of(thing).T
        yield from np.column_stack([x, -y, a, b, cos, -sin])[(z + c > _ANKLE) & (z - c < _HEAD)].round(3).tolist()


def html_files(stage: Stage, stem: str) -> Files:
    (low, high), views = stage.bounds.round(3).tolist(), stage.viewpoints
    extras = {
        "low": [low[0], low[2], -high[1]],
        "high": [high[0], high[2], -low[1]],
        "start": [stage.start.position[0], -stage.start.position[1], stage.start.yaw],
        "rooms": [{"id": x.room, "type": x.room_type, "spot": [x.spot[0], -x.spot[1]]} for x in views],
        "obstacles": list(_obstacles(stage)),
    }
    packed = base64.b64encode(gzip.compress(glb_of(stage, stem, extras), 4, mtime=0)).decode()
    return {f"{stem}.html": _page().substitute(house=packed).encode()}
