"""A house while MuJoCo runs it: the settings that suit it, and questions about its state."""

from itertools import product
from types import ModuleType
from typing import Any

import numpy as np

from substructures._files import InputError, missing_extra

# A door or a drawer is open beyond this share of its range.
_AJAR = 0.05
# A thing is lifted by _LIFT to see what is under it, and may have been up to _GAP above that.
_LIFT, _GAP = 0.004, 0.003
_UP, _AROUND = np.array([0, 0, 1.0]), np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)], float)


def _mujoco() -> ModuleType:
    try:
        import mujoco
    except ImportError:
        raise missing_extra("A simulation needs MuJoCo", "sim") from None
    return mujoco


def tune_mujoco(model: Any) -> None:
    """Give a model that holds a house the settings that suit it, as far as your version of MuJoCo has them.

    Things at rest go to sleep until they are touched, which is many times as fast. The elliptic friction cone keeps
    a held thing from slipping. A house's file sets that too, but loses it when it is attached to another model.

    Args:
        model: A `mujoco.MjModel`. It is changed in place.
    """
    mujoco = _mujoco()
    if not isinstance(model, mujoco.MjModel):
        raise InputError(f"A `mujoco.MjModel` is wanted, and this is a {type(model).__name__}. Load or compile it.")
    model.opt.cone, model.opt.impratio = mujoco.mjtCone.mjCONE_ELLIPTIC, 10
    for flag in ("mjENBL_SLEEP", "mjENBL_MULTICCD"):
        model.opt.enableflags |= int(getattr(mujoco.mjtEnableBit, flag, 0))


class HouseState:
    """Asks a running MuJoCo simulation what is open, and what is on or inside what.

    A name is a body's: a piece's id, or one of its doors or drawers, such as `dresser/drawer_0`. A piece includes
    its doors and drawers. Answers follow `data.qpos`, and asking changes nothing in `data`.

    Args:
        model: The `mujoco.MjModel`.
        data: Its `mujoco.MjData`.
        prefix: What was put before the house's names when it was attached. Your own bodies keep their whole names.
    """

    def __init__(self, model: Any, data: Any, prefix: str = "") -> None:
        self._mj = _mujoco()
        if not (isinstance(model, self._mj.MjModel) and isinstance(data, self._mj.MjData)):
            raise InputError("Give a `mujoco.MjModel`, and then its `mujoco.MjData`.")
        self._model, self._data, self._prefix, self._posed = model, data, prefix, self._mj.MjData(model)
        self._collides = (model.geom_contype | model.geom_conaffinity) != 0

    def openness(self, name: str) -> float:
        """From 0 for shut to 1 for fully open. For a piece, that of its widest open door or drawer."""
        model, kinds = self._model, self._mj.mjtJoint
        opens = np.isin(model.jnt_type, (int(kinds.mjJNT_HINGE), int(kinds.mjJNT_SLIDE))) & (model.jnt_limited != 0)
        joints = opens & self._bodies(name)[model.jnt_bodyid]
        if not joints.any():
            raise InputError(f"{name!r} has no door or drawer that can move. Name a body with a hinge or a slide.")
        low, high = model.jnt_range[joints].T
        return float(np.clip((self._data.qpos[model.jnt_qposadr[joints]] - low) / (high - low), 0, 1).max())

    def is_open(self, name: str) -> bool:
        """Whether its `openness` is over 0.05."""
        return self.openness(name) > _AJAR

    def is_on(self, name: str, support: str) -> bool:
        """Whether it touches the support from above. The support `ground` is the lowest floor."""
        model, posed, own = self._model, self._pose(), self._geoms(name)
        under = np.setdiff1d(self._geoms(support), own)
        # Contacts would not do, as MuJoCo finds none between things that are fixed or asleep.
        places, ends, reach = posed.geom_xpos[own], np.zeros(6), _LIFT + _GAP
        posed.geom_xpos[own, 2] += _LIFT

        def carries(low: int, high: int) -> bool:
            way = 1 if model.geom_type[low] <= model.geom_type[high] else -1  # MuJoCo 3.3 sorts them by type.
            distance = self._mj.mj_geomDistance(model, posed, *(low, high)[::way], reach, ends)
            return bool(0 < distance < reach and way * (ends[5] - ends[2]) > distance / 2)

        found = any(carries(*pair) for pair in product(under, own))
        posed.geom_xpos[own] = places
        return found

    def is_inside(self, name: str, container: str) -> bool:
        """Whether its middle is in the space of a shelf or a drawer, or has the container under it and all round it.

        A single shelf can be named too, as in `wardrobe/shelf_0`.
        """
        model, posed, own = self._model, self._pose(), self._geoms(name)
        if not len(own):
            raise InputError(f"{name!r} has no collider, and so no place. Name a thing that can be touched.")
        turns = posed.geom_xmat[own].reshape(-1, 3, 3)
        centers = posed.geom_xpos[own] + (turns @ model.geom_aabb[own, :3, None])[..., 0]
        halves = (np.abs(turns) @ model.geom_aabb[own, 3:, None])[..., 0]
        low, high = (centers - halves).min(0), (centers + halves).max(0)
        # What sticks out of a bowl or a drawer is in it all the same, so its foot counts too.
        points = [(low + high) / 2, (low + high) / 2 - (0, 0, 0.4 * (high - low)[2])]
        if (site := self._find("SITE", f"{container}/space")) >= 0:
            spaces, walls = [site], own[:0]
        else:
            sites = np.flatnonzero(self._bodies(container)[model.site_bodyid])
            spaces = [int(site) for site in sites if model.site(site).name.endswith("/space")]
            walls = np.setdiff1d(self._geoms(container), own)
        for site, point in product(spaces, points):
            offset = (point - posed.site_xpos[site]) @ posed.site_xmat[site].reshape(3, 3)
            if model.site_bodyid[site] not in model.geom_bodyid[own] and (np.abs(offset) < model.site_size[site]).all():
                return True
        return any(self._surround(walls, point) for point in points)

    def _surround(self, geoms: np.ndarray, point: np.ndarray) -> bool:
        """Whether a point is in a hollow among the geoms, meshes aside. Rays fan out, as one may slip between two."""
        model, posed = self._model, self._posed

        def met(ray: np.ndarray) -> set[int]:
            return {
                k
                for k in geoms
                if (kind := model.geom_type[k]) < int(self._mj.mjtGeom.mjGEOM_MESH)
                and self._mj.mju_rayGeom(posed.geom_xpos[k], posed.geom_xmat[k], model.geom_size[k], point, ray, kind)
                >= 0
            }

        fans = ((way + side * np.cross(way, _UP) for side in (0, 0.3, -0.3)) for way in _AROUND)
        # What is both under and over the point is a solid around it.
        return bool(under := met(-_UP)) and not under & met(_UP) and all(any(map(met, fan)) for fan in fans)

    def _pose(self) -> Any:
        posed, data = self._posed, self._data
        posed.qpos, posed.mocap_pos, posed.mocap_quat = data.qpos, data.mocap_pos, data.mocap_quat
        self._mj.mj_kinematics(self._model, posed)
        return posed

    def _find(self, kind: str, name: str) -> int:
        tag = getattr(self._mj.mjtObj, f"mjOBJ_{kind}")
        found = (self._mj.mj_name2id(self._model, tag, f"{prefix}{name}") for prefix in (self._prefix, ""))
        return next((index for index in found if index >= 0), -1)

    def _bodies(self, name: str) -> np.ndarray:
        """Which bodies are the named one, or hang on it."""
        if (body := self._find("BODY", name)) < 0:
            raise InputError(f"No body is named {name!r}. Give a piece's id, and the `prefix` if the house has one.")
        found = np.arange(self._model.nbody) == body
        while ((more := found | found[self._model.body_parentid]) != found).any():
            found = more
        return found

    def _geoms(self, name: str) -> np.ndarray:
        if self._find("BODY", name) < 0 and (geom := self._find("GEOM", name)) >= 0:
            return np.array([geom])
        return np.flatnonzero(self._bodies(name)[self._model.geom_bodyid] & self._collides)
