"""`rlss photograph`"""

import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter

from rlss_cli._console import run_data_set
from rlss_cli._options import NO_JOB_FLAGS, Count, JobFlags, Out, Seed


def _value(text: str) -> Any:
    """A number or a list as TOML has them, or else the text. `8..18` is a range, and `a,b` a list."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        parts = text.strip("[] ").replace("..", ",").split(",")
        return list(map(_value, parts)) if len(parts) > 1 else text.strip()


def _pairs(flag: str, texts: list[str] | None) -> dict[str, Any]:
    from substructures import InputError

    for text in (text for text in texts or () if not all(text.partition("=")[::2])):
        raise InputError(f"{flag} is {text[:100]!r}. Give a key and a value, such as light.strength=0.5,2.")
    return {key.strip(): _value(value) for key, _, value in (text.partition("=") for text in texts or ())}


def photograph(
    sources: list[Path],
    /,
    *,
    out: Out,
    views: Count | None = None,
    seed: Seed = 0,
    quality: Literal["photo", "draft"] | None = None,
    size: str | None = None,
    samples: Count | None = None,
    lens: Literal["pinhole", "fisheye", "panorama", "kinect"] | None = None,
    height: str | None = None,
    time: str | None = None,
    labels: Literal["nyu40", "coco", "rlss"] | None = None,
    walk: bool = False,
    fps: Count | None = None,
    above: bool = False,
    points: Count | None = None,
    poses: Path | None = None,
    settings: Path | None = None,
    changes: Annotated[list[str] | None, Parameter(name="--set")] = None,
    sweep: list[str] | None = None,
    catalog: Path | None = None,
    whole: bool = False,
    join_storeys: bool = False,
    job: JobFlags = NO_JOB_FLAGS,
) -> int:
    """Photograph houses, with depth, normals, albedo, classes and instances. Repeat a stopped command to continue.

    Args:
        sources: Houses in any form that `rlss convert` reads.
        views: How many for each house. The default is two a room.
        quality: `photo`, the default, is path-traced and needs the extra `render`. `draft` is some 20 times as fast.
        size: The width and height in pixels. The default is `640x480`.
        samples: Paths for each pixel of a `photo`. The default is 2.
        lens: The default is `pinhole`.
        height: The camera's: `person`, `robot`, metres, or a range such as `0.5..1.5`.
        time: The hour of the day, or a range such as `8..22`.
        labels: The categories of `coco.json`: NYU40's, which is the default, COCO's 80, or those of RLSS.
        walk: Take the views along one walk through all rooms.
        fps: Make the walk a video of so many frames a second, at no more than 0.8 m and 45 degrees a second.
        above: Take one view of each storey from above, with no ceilings.
        points: Also write a labelled cloud of so many points for each house.
        poses: A JSON or TOML file of your own camera poses.
        settings: A TOML file of lights, materials, cameras and a sweep. Flags override it.
        changes: Any one setting, such as `materials.sofa.color=navy` or `camera.f_stop=1.4`. It may be repeated.
        sweep: Take each view again for each value of one setting, such as `light.time=8,13,22`.
        catalog: A catalog file whose `meshes` name 3D models, a `.sh3f` library, or a folder of libraries.
        whole: Join the rooms of a rooms file into one house for each `home`.
        join_storeys: Make one house of the storeys of a plan that stairs join.
    """
    import rlss_env
    from substructures import InputError

    # A settings file may give `samples`, so that `--quality draft` previews it.
    if quality == "draft" and samples not in (None, 2):
        raise InputError("--samples is for the quality photo. Leave it out, or leave out --quality.")
    flags = {
        "views": views,
        "quality": quality,
        "size": size,
        "samples": samples,
        "labels": labels,
        "walk": walk or bool(fps) or None,
        "fps": fps,
        "above": above or None,
        "points": points,
        "camera.lens": lens,
    }
    flags |= {"camera.height": height and _value(height), "light.time": time and _value(time)}
    given = {key: value for key, value in flags.items() if value is not None}
    layers = [settings, poses, _pairs("--set", changes), given, {"sweep": _pairs("--sweep", sweep)}]
    return run_data_set(
        lambda show: rlss_env.photograph_files(
            *sources,
            out=out,
            settings=[each for each in layers if each],
            seed=seed,
            catalog=catalog,
            whole=whole,
            join_storeys=join_storeys,
            on_progress=show,
            **vars(job),
        ),
        out,
    )
