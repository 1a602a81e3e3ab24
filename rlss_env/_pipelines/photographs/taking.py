"""Photographs of one house."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from rlss_env._formats import Scene, exported, warning_of_notes
from rlss_env._pipelines.saving import output_for
from rlss_env._rendering import Photo, Settings, SettingsSource, Studio, check_embree, check_mitsuba, read_settings


def checked_settings(sources: SettingsSource | Sequence[SettingsSource] | None) -> Settings:
    """Also checks that the libraries which they need are installed."""
    settings = read_settings(sources)
    check_embree()
    if any(each["quality"] == "photo" for each in (settings, *settings.steps)):
        check_mitsuba()
    return settings


def photograph(
    scene: Scene,
    /,
    settings: SettingsSource | Sequence[SettingsSource] | None = None,
    *,
    seed: int = 0,
    catalog: str | Path | None = None,
) -> Iterator[Photo]:
    """Photograph a room or a house, with a label for every pixel.

    Args:
        scene: A `Room`, a `House`, or a parsed house file.
        settings: A dictionary such as `{"views": 4, "quality": "draft", "camera.lens": "fisheye"}`, a TOML file, or a
            list of these in which the later ones win. docs/photographs.md lists the keys.
        seed: It chooses the house's look, the views, and a value from each range.
        catalog: A catalog file whose `meshes` name 3D models, a `.sh3f` library, or a folder of libraries.

    Returns:
        Each view in turn, rendered when it is asked for. They are those that `photograph_files` writes.

    Raises:
        InputError: A setting or the house is invalid, or the quality is `photo` and Mitsuba is not installed.
    """
    checked, output = checked_settings(settings), output_for("glb", seed, catalog)
    with warning_of_notes() as notes:
        studio = Studio(output.stage(exported(scene, output.format, seed, notes)), checked, seed)
        notes += studio.notes
        notes += [f"`{key}` is only for `photograph_files`." for key in checked.given if key not in checked.of_views]
    return map(studio.photo, range(studio.count))
