import html
import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import rlss_env
from browser import CHROMIUM, chromium, opened
from in_3d import CEILING, HOSTILE, RISE, lopsided, storeyed, with_a_low_well
from rlss_env import House, Piece, Room
from rlss_env._meshes import stage_of

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")


@pytest.fixture(scope="module")
def context():
    with chromium(640, 480) as context:
        yield context


@pytest.fixture(autouse=True)
def _close_the_pages(context):
    yield
    for page in context.pages:
        page.close()


@pytest.fixture
def page(context, tmp_path):
    path = tmp_path / "<b>home.html"
    rlss_env.save_3d(lopsided(HOSTILE, HOSTILE), path)
    yield (page := opened(context, path))
    assert page.problems == []


def _landing(house, room):
    view = stage_of(house).viewpoints[room]
    return [view.eye[0], view.storey.floor + 1.55, -view.eye[1]]


def _drawn(page):
    page.wait_for_function("() => viewer.frame === undefined", polling=20)


def _choose(page, menu, item):
    page.click(f"#{menu}-button")
    page.locator(f"#{menu} button", has_text=item).click()


def _pixels(page, *points):
    """Where points of the plan, each with a height, are on the screen."""
    clip = page.evaluate(
        "all => all.map(([x, z, h]) => viewer.view.camera.transformPoint({ x, y: h, z: -z }).toJSON())", points
    )
    size = page.evaluate("[viewer.canvas.clientWidth, viewer.canvas.clientHeight]")
    return np.array([(1 + each["x"] / each["w"], 1 - each["y"] / each["w"]) for each in clip]) * size / 2


def test_a_click_from_above_names_what_the_plan_has_there_as_text(page):
    page.evaluate("Object.assign(viewer.orbit, { at: [2.5, 0, -2], yaw: 0, distance: 12 })")
    page.click("#names")
    page.mouse.move(550, 150)
    page.mouse.down()
    page.mouse.move(550, 400)
    page.mouse.up()
    assert page.evaluate("viewer.orbit.pitch") == pytest.approx(-np.pi / 2)
    scale = 240 / np.tan(0.31) / 11.3  # Pixels a metre, at the height of a table. North is up.
    for (x, z), category in {(4, 2.7): "dresser", (2.9, 0.9): "dining table", (0.6, 2.6): "sofa"}.items():
        page.mouse.click(320 + scale * (x - 2.5), 240 - scale * (z - 2))
        assert page.text_content("#category") == category
    assert page.text_content("#id") == HOSTILE and page.title() == "<b>home"
    assert page.locator("img").count() == 0 and page.inner_text("#size").split()[::3] == ["Width", "Depth", "Height"]
    assert page.locator("#size dd").all_inner_texts() == ["200 cm", "90 cm", "85 cm"]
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
    page.click("#reset")
    assert page.evaluate("viewer.walk.at") == pytest.approx(_landing(lopsided(), 0))


# Walks straight towards each point of the plan in turn, and returns where the feet end up.
FOLLOW = """points => {
  for (const [x, z] of points) {
    const [dx, dz] = [x - viewer.walk.at[0], z + viewer.walk.at[2]];
    viewer.walk.yaw = Math.atan2(dx, dz);
    viewer.move(Math.hypot(dx, dz), 0);
  }
  return [viewer.walk.at[0], -viewer.walk.at[2], viewer.walk.at[1] - 1.55];
}"""


def _opened(context, tmp_path, house):
    rlss_env.save_3d(house, tmp_path / "house.html")
    return opened(context, tmp_path / "house.html")


@pytest.mark.parametrize(("shape", "levels"), [("straight", (0, 1)), ("l_left", (0, 1)), ("u_right", (-1, 0, 1))])
def test_a_visitor_climbs_up_and_down_and_is_held_by_the_railings(context, tmp_path, shape, levels):
    page = _opened(context, tmp_path, house := storeyed(shape, levels))
    page.evaluate("viewer.mode = 'walk'")

    def walked(start, *points):
        page.evaluate("([x, z, height]) => { viewer.walk.at = [x, height + 1.55, -z] }", list(start))
        return page.evaluate(FOLLOW, [point[:2] for point in points])

    for line in (climb.line.tolist() for climb in stage_of(house).climbs):
        assert walked(*line) == pytest.approx(line[-1], abs=0.05)
        assert walked(*line[::-1]) == pytest.approx(line[0], abs=0.05)
        assert walked(line[4], (line[4][0] + 2, line[4][1]))[:2] == pytest.approx(line[4][:2], abs=0.35)
    x, _, height = walked((3.2, line[7][1], RISE), line[7])
    assert height == pytest.approx(RISE) and x > line[7][0] + 0.5
    assert walked((6, 4.2, RISE), (6, 9)) == pytest.approx([6, 5.05, RISE], abs=0.05)
    assert page.problems == []


def test_a_visitor_ducks_under_a_room_that_is_built_over_the_foot_of_the_stairs(context, tmp_path):
    page = _opened(context, tmp_path, with_a_low_well())
    page.evaluate("viewer.mode = 'walk'; viewer.walk.at = [0.45, 1.55, -1]")
    assert page.evaluate(FOLLOW, [(0.45, 3.2)])[2] + 1.55 > CEILING
    assert page.evaluate("viewer.lag = 0; viewer.view.eye[1]") < CEILING - 0.1
    assert page.evaluate(FOLLOW, [(0.45, 5.6)])[2] == pytest.approx(RISE)


def test_the_menus_reach_every_storey(context, tmp_path):
    page = _opened(context, tmp_path, house := storeyed("straight", (-1, 0, 1)))
    expect(page.locator("#labels > :visible")).to_have_text(["Hallway 3", "Dining room 3", "Balcony"])
    page.click("#names")
    for label, level in (("All storeys", 1), ("Ground floor", 0), ("Level -1", -1)):
        _choose(page, "storeys", label)
        page.evaluate("Object.assign(viewer.orbit, { at: [5.6, 0, -1.5], pitch: -Math.PI / 2 })")
        assert page.is_hidden("#piece")
        page.mouse.click(320, 240)
        assert page.text_content("#id") == f"table{level}"
    _choose(page, "rooms", "Dining room 3")
    assert page.evaluate("viewer.walk.at") == pytest.approx(_landing(house, 5)) and page.is_hidden("#piece")
    expect(page.locator("#room")).to_have_text("Dining room 3")
    assert page.problems == []


@pytest.fixture(scope="module")
def hung(tmp_path_factory):
    """The file of a room with a cabinet on its west wall, and a vase on that."""
    [room] = lopsided().rooms
    cabinet = Piece("wall_cabinet", (0.175, 0.8), (0.8, 0.35, 0.6), 90, 1.4, id="cabinet")
    vase = Piece("vase", (0.175, 0.8), (0.2, 0.2, 0.3), 0, 2.0, id="vase")
    path = tmp_path_factory.mktemp("viewer") / "hung.html"
    rlss_env.save_3d(House((Room(room.outline, (*room.pieces, cabinet, vase)),)), path)
    return path


@pytest.fixture
def small(context, hung):
    yield (page := opened(context, hung, (400, 300)))
    assert page.problems == []


CORNERS = [(x, z, h) for x, z in lopsided().rooms[0].outline.polygon for h in (0, 2.5)]
TABLE, SOFA = (2.8, 1.0, 0.75), (0.5, 2.6, 0.5)


def test_the_wheel_zooms_at_the_pointer_and_the_house_stays_framed(small):
    [before], first = _pixels(small, TABLE).round(), small.evaluate("viewer.orbit")
    small.mouse.move(*before)
    small.mouse.wheel(0, -300)
    small.wait_for_function("far => viewer.orbit.distance < 0.7 * far", arg=first["distance"])
    assert _pixels(small, TABLE)[0] == pytest.approx(before, abs=1.5)
    small.click("#reset")
    assert small.evaluate("viewer.orbit.at") == pytest.approx(first["at"], abs=0.01)
    for width, height in ((240, 500), (500, 260)):
        small.set_viewport_size({"width": width, "height": height})
        small.wait_for_function("width => viewer.canvas.width == width && viewer.frame === undefined", arg=width)
        places = _pixels(small, *CORNERS) / (width, height)
        assert places.min() > 0 and places.max() < 1 and np.ptp(places, axis=0).max() > 0.5


def test_fingers_slide_and_zoom_the_dollhouse_and_walk(small):
    session = small.context.new_cdp_session(small)

    def touch(kind, *pixels):
        points = [{"x": x, "y": y, "id": number} for number, (x, y) in enumerate(pixels)]
        session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    def drag(start, end):
        touch("Start", *start)
        touch("Move", *end)
        touch("End")

    [(x, y)], first = _pixels(small, SOFA), small.evaluate("viewer.orbit")
    drag([(x - 30, y), (x + 30, y)], [(x, y + 20), (x + 60, y + 20)])
    assert _pixels(small, SOFA)[0] == pytest.approx((x + 30, y + 20), abs=5)
    drag([(180, 180), (220, 180)], [(160, 180), (240, 180)])
    assert small.evaluate("viewer.orbit.distance") == pytest.approx(first["distance"] / 2, rel=0.01)
    assert small.evaluate("viewer.orbit.yaw") == first["yaw"] and small.is_hidden("#piece")

    small.click("#walk")
    small.evaluate("Object.assign(viewer.walk, { at: [4.2, 1.55, -0.5], yaw: 0, pitch: -0.8 })")
    touch("Start", *_pixels(small, (4.2, 1.5, 0)))
    touch("End")
    small.wait_for_function("() => Math.hypot(viewer.walk.at[0] - 4.2, viewer.walk.at[2] + 1.5) < 0.05")
    stick = small.locator("#stick").bounding_box()
    touch("Start", (stick["x"] + 60, stick["y"] + 110))
    small.wait_for_function("() => viewer.walk.at[2] > -1.2")
    touch("End")
    _drawn(small)


def test_the_keyboard_alone_zooms_tilts_chooses_and_walks(small):
    first = small.evaluate("viewer.orbit")
    for key in ("+", "f", "ArrowRight"):
        small.keyboard.press(key)
    now = small.evaluate("viewer.orbit")
    assert now["distance"] < first["distance"] and now["pitch"] < first["pitch"] and now["yaw"] > first["yaw"]
    for key, name in (("p", "cabinet"), ("n", "sofa"), ("n", "table"), ("n", "dresser")):
        small.keyboard.press(key)
        assert small.text_content("#id") == name
    small.keyboard.press("Escape")
    assert small.is_hidden("#piece")

    # An open menu has the keys, and a shut one leaves them alone though its button has the focus.
    small.focus("#rooms-button")
    for key in ("Enter", "ArrowDown", "Escape"):
        small.keyboard.press(key)
    assert small.evaluate("viewer.orbit.at") == now["at"]
    small.keyboard.press("ArrowDown")
    assert small.evaluate("viewer.orbit.at") != now["at"] and small.evaluate("viewer.mode") == "orbit"
    for key in ("Enter", "Enter"):
        small.keyboard.press(key)
    assert small.evaluate("viewer.mode") == "walk"
    small.evaluate("Object.assign(viewer.walk, { at: [4, 1.55, -1], yaw: 0, pitch: -0.6 })")
    small.keyboard.press("Enter")
    assert small.text_content("#id") == "dresser" and small.is_visible("#piece")
    small.evaluate("viewer.turn(Math.PI, 0.6)")
    small.keyboard.press("w")
    assert small.evaluate("viewer.walk.at[2]") > -1
    expect(small.locator("#piece")).to_be_hidden()


def test_low_walls_take_what_hangs_on_them_and_its_card(small):
    [vase] = _pixels(small, (0.175, 0.8, 2.1))
    small.mouse.click(*vase)
    assert small.text_content("#id") == "vase"
    small.click("#low")
    expect(small.locator("#piece")).to_be_hidden()
    at = "([x, y]) => viewer.renderer.thingAt(x / 200 - 1, 1 - y / 150, viewer.view)?.id"
    seen = [small.evaluate(at, pixel.tolist()) for pixel in _pixels(small, (0.175, 0.8, 2.1), (0.3, 0.8, 1.7), TABLE)]
    assert not {"vase", "cabinet"} & set(seen) and seen[2] == "table"


def test_it_works_in_a_sandboxed_frame_that_is_hidden_at_first(context, hung):
    outer = hung.with_name("outer.html")
    inner = html.escape(hung.read_text("utf-8"))
    outer.write_text(f'<iframe sandbox="allow-scripts" width=360 height=280 hidden srcdoc="{inner}"></iframe>', "utf-8")
    page = context.new_page()
    page.goto(outer.as_uri())
    frame = page.frames[1]
    frame.wait_for_function("() => window.viewer", polling=20)
    page.evaluate("document.querySelector('iframe').hidden = false")
    frame.click("#labels > div")
    places = frame.evaluate("viewer.walk.at")
    page.keyboard.press("w")
    assert frame.evaluate("viewer.mode") == "walk" and frame.evaluate("viewer.walk.at") != places
    frame.click("#orbit")
    assert (abs(_pixels(frame, *CORNERS) / (180, 140) - 1) < 1).all()


@pytest.mark.parametrize(
    ("has_scripts", "words"), [(True, "Loading the house…"), (False, "This page needs JavaScript.")]
)
def test_it_asks_for_javascript_only_if_there_is_none(context, hung, has_scripts, words):
    """The file is cut short before the house, as it is while it loads."""
    partial = hung.with_name("partial.html")
    partial.write_text(hung.read_text("utf-8").split('<script id="house"')[0], "utf-8")
    with context.browser.new_context(java_script_enabled=has_scripts, offline=True) as other:
        page = other.new_page()
        page.goto(partial.as_uri())
        assert page.inner_text("body").strip() == words
