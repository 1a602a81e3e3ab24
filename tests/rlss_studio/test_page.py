"""The five steps in a real Chromium."""

import math
import shutil
from functools import partial

import pytest

import rlss
from browser import CHROMIUM, chromium
from in_studio import MARGIN, ROOMS, User, agents_picture, running
from support import ROOT

pypdfium2 = pytest.importorskip("pypdfium2")
expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
browser = partial(chromium, is_offline=False, is_flat=True)
# Notes how many pieces a card hides and has, as its replay reaches the living room. A test could miss that moment.
WATCH = """card => {
  const count = selector => card.querySelectorAll(selector).length, caption = card.querySelector("p");
  new MutationObserver(() => {
    if (caption.textContent.startsWith("Living room: ")) card.dataset.seen ??= [".piece.waiting", ".piece"].map(count);
  }).observe(caption, { childList: true });
}"""


def trace(user, picture):
    user.look("0-welcome")
    with user.changing(), user.page.expect_file_chooser() as chooser:
        user.page.get_by_role("button", name="Trace a picture").click()
        chooser.value.set_files(picture)
    expect(user.page.locator("#prompt")).to_contain_text("Set the scale")
    # Until the scale is set, the picture is 12 m across.
    for x in (0, 9):
        user.click((x + MARGIN) * 12 / 11, 3)
    user.look("1-scale")
    with user.changing():
        user.type("Length", "29' 6 1/2\"")
    assert user.state()["picture"]["size"][0] == pytest.approx(11, rel=0.01)
    for name, (x0, z0, x1, z1) in ROOMS.items():
        with user.changing():
            user.drag((x0 + MARGIN + 0.02 * bool(x0), z0 + MARGIN), (x1 + MARGIN, z1 + MARGIN - 0.01))
        with user.changing():
            user.press(name)
    for tool, points in {"Door": [(5.2, 2.3), (5.2, 3.7), (0.9, 4.6)], "Window": [(2.5, 0), (7.2, 0)]}.items():
        user.press(tool)
        for x, z in points:
            with user.changing():
                user.click(x + MARGIN - 0.05, z + MARGIN)
    user.press("Radiator")
    with user.changing():
        user.click(2.5 + MARGIN, 0.2 + MARGIN)
    user.look("1-plan")
    state = user.state()
    living, bedroom, bathroom = state["rooms"]
    assert [room["area"] for room in state["rooms"]] == pytest.approx([23.9, 10.7, 5.9], rel=0.03)
    assert min(x for x, _ in bedroom["polygon"]) - max(x for x, _ in living["polygon"]) == pytest.approx(0.1)
    assert [sum(x["kind"] == "doors" for x in room["openings"]) for room in (living, bedroom, bathroom)] == [3, 1, 1]
    assert [(x["name"], x["yaw"], x["locked"]) for x in state["pieces"]] == [("Radiator", 0, True)]
    assert state["findings"] == []


def wish(user):
    user.press("Next: say what you want")
    with user.changing():
        user.press("1 couple")
    user.type("A wish", "an armchiar")
    expect(user.page.get_by_role("alert")).to_contain_text("armchair")
    # What is typed and not understood is not passed over.
    user.press("Furnish my home")
    expect(user.page.locator("#panel").get_by_role("alert")).to_be_in_viewport()
    for text in ("an armchair", "the bed far from the door"):
        with user.changing():
            user.type("A wish", text)
        expect(user.page.get_by_label("A wish")).to_have_value("")
    for label, text in {"What it is": "sofa", "Width": "183 cm", "Depth": "0,88"}.items():
        user.page.get_by_label(label, exact=True).fill(text)
    with user.changing():
        user.type("Height", "80")
    expect(user.page.locator("#panel")).to_contain_text("1.83 m \N{MULTIPLICATION SIGN} 0.88 m")
    user.look("2-wishes")


def furnish(user):
    user.press("Furnish my home")
    expect(cards := user.page.locator(".layout")).to_have_count(4, timeout=300_000)
    assert len({card.locator(".pieces").inner_html() for card in cards.all()}) == 4
    expect(cards.first).to_contain_text("of 2 wishes")
    user.look("3-layouts")
    cards.first.evaluate(WATCH)
    user.press("Watch")
    hidden, pieces = map(int, user.page.locator(".layout[data-seen]").get_attribute("data-seen").split(","))
    assert 0 < hidden < pieces
    with user.changing():
        user.press("Use layout B")
    state = user.state()
    assert (
        state["met"][0] and state["unplaced"] == [] and not [x for x in state["findings"] if x["severity"] == "error"]
    )


def edit(user):
    def piece(id):
        return next(each for each in user.state()["pieces"] if each["id"] == id)

    sofa = piece("own-1")
    assert sofa["size"] == [1.83, 0.88, 0.8]
    # Into the bedroom's doorway.
    user.drag(sofa["center"], (4.6 + MARGIN, 2.3 + MARGIN), is_dropped=False)
    expect(user.page.locator("#prompt .fault")).to_be_visible()
    assert piece("own-1") == sofa
    with user.changing():
        user.page.mouse.up()
    expect(user.page.locator(".marks .ghost")).to_be_visible()
    user.look("4-fault")
    with user.changing():
        user.press("Move to the nearest free place")
    assert not [x for x in user.state()["findings"] if x["severity"] == "error" and "own-1" in x["pieces"]]
    for _ in range(2):
        with user.changing():
            user.page.keyboard.press("Control+z")
    assert piece("own-1") == sofa
    with user.changing():
        user.type("Width", "1.6")
    with user.changing():
        user.page.get_by_label("Lock it here").check()
    with user.changing():
        user.page.get_by_label("Bedroom", exact=True).check()
    user.look("4-edit")
    before = user.state()
    user.press("Furnish the rest again")
    user.page.locator("#busy").wait_for(state="hidden", timeout=120_000)
    with user.changing():
        user.press("Use layout A")
    kept = [
        [x for x in state["pieces"] if x["room"] == "room-2" or x["id"] == "own-1"] for state in (before, user.state())
    ]
    assert kept[0] == kept[1] and user.state()["pieces"] != before["pieces"]


def take_away(user, folder):
    user.press("Next: see it and print it")
    # The downloads stay under the pointer while the preview arrives.
    user.page.locator("#download-pdf").wait_for()
    place = user.page.evaluate(top := "document.getElementById('download-pdf').offsetTop")
    link = user.page.get_by_role("link", name="Print the plan").get_attribute("href")
    assert user.page.evaluate(top) == place
    text = pypdfium2.PdfDocument(user.studio.fetch(link)[1])[0].get_textpage().get_text_range()
    assert "1:50" in text and "sofa" in text.lower()
    expect(user.page.frame_locator("iframe").locator("canvas")).to_be_visible(timeout=120_000)
    with user.page.expect_download() as download:
        user.page.locator("#download-scene").click()
    download.value.save_as(folder / "taken.json")
    user.look("5-take")
    assert rlss.load(folder / "taken.json") == rlss.load(folder / "home.studio.json")


@pytest.mark.long
def test_a_picture_of_a_flat_becomes_a_printed_plan(tmp_path):
    agents_picture(tmp_path / "plan.png")
    with running(tmp_path) as studio, browser(1280, 800) as context:
        user = User(context, studio)
        trace(user, tmp_path / "plan.png")
        wish(user)
        furnish(user)
        edit(user)
        take_away(user, tmp_path)
        before = user.state()
        user.page.goto("about:blank")
        user.page.goto(f"{studio.address}#4")
        expect(user.page.locator("#canvas .piece[data-id='own-1']")).to_be_visible()
        assert [each for each in user.problems if each != "about:blank"] == []
    with running(tmp_path) as studio:
        after = studio.answer("state")["state"]
    assert all(after[key] == before[key] for key in ("rooms", "pieces", "wishes", "own", "lockedRooms", "picture"))


def test_it_works_with_the_keyboard_alone(tmp_path):
    with running(tmp_path) as studio, browser(1280, 800) as context:
        user = User(context, studio)
        keys = user.page.keyboard

        def tab_to(name):
            for _ in range(80):
                keys.press("Tab")
                if user.page.evaluate("document.activeElement.textContent").startswith(name):
                    return
            raise AssertionError(f"Tab never reaches {name}")

        tab_to("Type your measures")
        keys.press("Enter")
        for width, depth in (("13'", "10 ft 6 in"), ("2.5", "320cm")):
            user.page.locator("#new-width").focus()
            with user.changing():
                keys.type(width)
                keys.press("Tab")
                keys.type(f"{depth}\n")
        first, second = user.state()["rooms"]
        assert first["area"] == pytest.approx(3.9624 * 3.2004) and second["polygon"][0] == pytest.approx([4.0624, 0])
        user.page.locator("#panel").focus()
        tab_to("+ Door")
        with user.changing():
            keys.press("Enter")
        assert [len(room["openings"]) for room in user.state()["rooms"]] == [1, 1]
        with user.changing():
            keys.press("ArrowUp")
        assert user.state()["rooms"][1]["polygon"][0] == pytest.approx([4.0624, 0.05])
        tab_to("+ Stairs")
        with user.changing():
            keys.press("Enter")
        for key in ("r", "Delete", "Control+z", "Control+z", "Control+Shift+z"):
            with user.changing():
                keys.press(key)
        assert [(x["name"], x["yaw"] % 180) for x in user.state()["pieces"]] == [("Stairs", 90)]
        tab_to("Add a floor above")
        keys.press("Enter")
        expect(user.page.locator("#canvas .below")).to_be_visible()
        with user.changing():
            user.drag((-0.04, -0.04), (3.93, 3.17))
        assert user.state()["rooms"][2]["area"] == pytest.approx(first["area"])
        user.press("Next: say what you want")
        user.page.get_by_role("button", name="Needs a type").click()
        expect(user.page.locator("#panel")).to_contain_text("What is this room?")
        assert user.problems == []


def test_it_works_on_a_tablet_and_users_text_stays_text(tmp_path):
    trap = "<img src=x onerror=alert(1)>"
    text = (ROOT / "examples/scene.json").read_text()
    house = rlss.load(shutil.copy(ROOT / "examples/scene.json", tmp_path / "flat.json"))
    (tmp_path / "flat.json").write_text(text.replace(f'"{house.rooms[0].outline.id}"', f'"{trap}"', 1))
    with running(tmp_path, "flat.json") as studio, browser(810, 1080, has_touch=True) as context:
        user = User(context, studio)
        session = context.new_cdp_session(user.page)

        def touch(kind, *points):
            session.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in points]}
            )

        user.page.locator("#step-4").tap()
        expect(user.page.locator("#panel")).to_contain_text(trap)
        assert user.page.locator("img[src=x]").count() == 0
        piece = max(user.state()["pieces"], key=lambda each: each["size"][0] * each["size"][1] * each["size"][2])
        x, y = user.pixel(*piece["center"])
        with user.changing():
            touch("touchStart", (x, y))
            touch("touchMove", (x + 30, y + 40))
            touch("touchMove", (x + 60, y + 80))
            touch("touchEnd")
        moved = next(each for each in user.state()["pieces"] if each["id"] == piece["id"])
        assert math.dist(moved["center"], piece["center"]) > 0.3
        user.look("tablet")
        before = math.dist(user.pixel(0, 0), user.pixel(1, 0))
        touch("touchStart", (380, 150), (420, 150))
        touch("touchMove", (360, 150), (440, 150))
        touch("touchEnd")
        assert math.dist(user.pixel(0, 0), user.pixel(1, 0)) == pytest.approx(2 * before, rel=0.05)
        assert user.page.evaluate("document.documentElement.scrollWidth") == 810 and user.problems == []
