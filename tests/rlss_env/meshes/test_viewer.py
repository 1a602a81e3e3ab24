import io

import numpy as np
import pytest
from PIL import Image

import rlss_env
from browser import CHROMIUM, chromium, opened
from in_3d import HOSTILE, lopsided

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")


@pytest.fixture
def page(tmp_path):
    path = tmp_path / "<b>home.html"
    rlss_env.save_3d(lopsided(HOSTILE, HOSTILE), path)
    with chromium(640, 480) as context:
        yield (page := opened(context, path))
        assert page.problems == []


def test_a_click_from_above_names_what_the_plan_has_there_as_text(page):
    page.evaluate("Object.assign(viewer.orbit, { at: [2.5, 0, -2], yaw: 0, distance: 12 })")
    page.mouse.move(600, 150)
    page.mouse.down()
    page.mouse.move(600, 400)
    page.mouse.up()
    assert page.evaluate("viewer.orbit.pitch") == pytest.approx(-np.pi / 2)
    scale = 240 / np.tan(0.31) / 11.3  # Pixels a metre, at the height of a table. North is up.
    for (x, z), category in {(4, 2.7): "dresser", (2.9, 0.9): "dining table", (0.6, 2.6): "sofa"}.items():
        page.mouse.click(320 + scale * (x - 2.5), 240 - scale * (z - 2))
        assert page.inner_text("#category") == category
    assert page.text_content("#id") == HOSTILE and page.title() == "<b>home"
    assert page.locator("img").count() == 0 and page.inner_text("#size").startswith("200")
    pixels = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB")).reshape(-1, 3)
    assert len(np.unique(pixels, axis=0)) > 1000


def test_a_visitor_walks_and_is_stopped_by_a_wall(page):
    page.click("#walk")
    page.evaluate("Object.assign(viewer.walk, { at: [4, 1.55, -0.5], yaw: Math.PI / 2 })")
    page.keyboard.down("w")
    for _ in range(200):
        if page.evaluate("viewer.walk.at[0]") > 4.8:
            break
        page.wait_for_timeout(100)
    page.keyboard.up("w")
    page.evaluate("viewer.move(5, 0)")
    assert page.evaluate("viewer.walk.at[0]") == pytest.approx(5 - 0.18, abs=0.01)
    page.select_option("#rooms", "0")
    assert page.evaluate("viewer.walk.pitch") < 0
