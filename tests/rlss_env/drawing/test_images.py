import numpy as np
from PIL import Image, ImageSequence

from rlss_env._drawing.episode import draw_frame
from rlss_env._drawing.images import save_gif, save_png
from rlss_env._drawing.plan import draw_plan


def test_a_png_holds_the_exact_pixels(bedroom, tmp_path):
    image, path = draw_plan(bedroom, size=128), tmp_path / "new" / "plan.png"
    save_png(image, path)
    with Image.open(path) as saved:
        assert np.array_equal(saved, image)


def test_a_gif_is_small_and_true_and_rests_on_its_last_frame(episode, tmp_path):
    path = tmp_path / "episode.gif"
    save_gif(episode, path)
    with Image.open(path) as gif:
        shown = [(np.array(frame.convert("RGB")), frame.info["duration"]) for frame in ImageSequence.Iterator(gif)]
    assert len(shown) == len(episode)
    assert shown[-1][1] > 3 * shown[0][1]
    for count, (pixels, _) in enumerate(shown, 1):
        assert (pixels == draw_frame(episode[:count])).all(axis=2).mean() > 0.95
    assert path.stat().st_size < 80_000


def test_a_gif_of_one_frame_repeats_byte_for_byte(episode, tmp_path):
    for name in ("a.gif", "b.gif"):
        save_gif(episode[:1], tmp_path / name)
    assert (tmp_path / "a.gif").read_bytes() == (tmp_path / "b.gif").read_bytes()
