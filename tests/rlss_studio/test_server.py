"""The studio's server, without its page."""

import http.client
import io
import json
import shutil
import socket
import zipfile
from random import Random
from urllib.parse import quote, urlsplit

import pytest
from PIL import Image

import rlss as front_door
import rlss_env
from in_studio import agents_picture, running
from rlss_studio._plans import Plan
from substructures import InputError
from support import ROOT

pytest.importorskip("starlette")


@pytest.fixture(scope="module")
def shared_studio(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studio")
    shutil.copy(ROOT / "examples/scene.json", folder / "flat.json")
    with running(folder, "flat.json") as studio:
        studio.folder = folder
        yield studio


@pytest.fixture
def studio(shared_studio):
    shared_studio.answer("state")
    shared_studio.do("start_again")
    return shared_studio


def test_only_its_own_page_gets_in(studio):
    parts = urlsplit(studio.address)
    assert parts.hostname == "127.0.0.1" and len(parts.path) > 30 and studio.fetch("")[0] == 200
    for path in ("/", "/state", "/wrong/state", f"{parts.path[:-2]}/state", "/%C3%A9/"):
        assert studio.fetch(path, address=f"http://{parts.netloc}")[0] == 403
    for headers in ({"Host": f"other.test:{parts.port}"}, {"Origin": "http://other.test"}, {"Origin": "null"}):
        assert studio.fetch("state", headers=headers)[0] == studio.fetch("do", b"{}", headers)[0] == 403
    assert studio.fetch("state", headers={"Origin": f"http://{parts.netloc}"})[0] == 200
    assert "default-src 'self'" in studio.fetch("")[2]["Content-Security-Policy"]


def test_it_serves_no_other_file_and_takes_no_path(studio):
    for path in ("flat.json", "..%2F_app.py", "files/..%2F..%2Fflat.json", "types.d.ts"):
        assert studio.fetch(path)[0] == 404
    (goal := studio.folder / "goal.toml").write_text("version = 1")
    assert "not a value" in studio.do("set_goal", goal=str(goal))["error"]
    assert "not a value" in studio.do("furnish", seed=0, score="score.py")["error"]
    before = set(studio.folder.parent.rglob("*escaped*"))
    scene = (ROOT / "examples/flat.json").read_bytes()
    assert len(studio.answer(f"upload?name={quote('../escaped.json')}", scene)["state"]["rooms"]) == 6
    assert set(studio.folder.parent.rglob("*escaped*")) == before


def test_a_large_upload_is_refused_before_it_is_read(studio):
    parts = urlsplit(studio.address)
    for path, size in (("upload", 101 * 2**20), ("do", 2**21)):
        connection = http.client.HTTPConnection(parts.netloc)
        connection.request("POST", parts.path + path, headers={"Content-Length": str(size)})
        with connection.getresponse() as reply:
            assert reply.status == 413 and "larger than the limit" in json.load(reply)["error"]
        connection.close()


def test_the_opened_file_stays_until_it_is_saved_over(studio):
    original = (ROOT / "examples/scene.json").read_bytes()
    studio.do("delete_piece", id=studio.answer("state")["state"]["pieces"][0]["id"])
    assert (studio.folder / "flat.json").read_bytes() == original
    saved = front_door.load(studio.folder / "flat.studio.json")
    assert len(saved.pieces) < len(front_door.load(ROOT / "examples/scene.json").pieces)
    assert "Saved over flat.json" in " ".join(studio.do("save_over")["notes"])
    assert front_door.load(studio.folder / "flat.json") == saved
    assert next(studio.folder.glob("flat.json.*bak")).read_bytes() == original
    (studio.folder / "flat.json").write_bytes(original)


def test_a_command_from_a_stale_page_changes_nothing(studio):
    state = studio.do("set_goal", goal="daylight")["state"]
    studio.revision -= 1
    answer = studio.do("delete_room", room=state["rooms"][0]["id"])
    assert "another window" in answer["error"] and answer["state"] == state


def test_a_second_studio_on_the_same_work_and_a_taken_port_are_refused(studio, rlss):
    code, _, error = rlss("studio", studio.folder / "flat.json", "--no-browser")
    assert code == 2 and "Another studio is saving to" in error
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another --port" in rlss("studio", "--port", taken.getsockname()[1], "--no-browser")[2]
    assert "does not exist" in rlss("studio", studio.folder / "no.png", "--no-browser")[2]


def test_pictures_and_pdfs_are_read_as_people_save_them(studio, tmp_path):
    agents_picture(tmp_path / "plan.png")
    image = Image.open(tmp_path / "plan.png")
    (turned := Image.Exif())[0x0112] = 6
    for kind, options, is_wide in [("PDF", {}, True), ("WEBP", {}, True), ("JPEG", {"exif": turned}, False)]:
        image.convert("CMYK" if kind == "JPEG" else "RGB").save(content := io.BytesIO(), kind, **options)
        width, height = studio.answer("upload?name=PLAN.BIN", content.getvalue())["state"]["picture"]["size"]
        assert (width / height if is_wide else height / width) == pytest.approx(11 / 6.6, rel=0.01)
        assert Image.open(io.BytesIO(studio.fetch("picture")[1])).format == "PNG"


def test_a_damaged_upload_gives_a_message_with_its_name_and_loses_nothing(studio):
    rng, samples = Random(0), [(ROOT / "examples/flat.json").read_bytes()]
    for kind in ("PNG", "JPEG", "PDF", "GIF", "TIFF", "BMP"):
        Image.linear_gradient("L").resize((24, 16)).save(content := io.BytesIO(), kind)
        samples.append(content.getvalue())
    for sample in samples * 6:
        damaged = bytearray(sample[: rng.choice([len(sample), rng.randrange(len(sample))])])
        for _ in range(3 * bool(damaged)):
            damaged[rng.randrange(min(len(damaged), 200))] = rng.randrange(256)
        before = studio.answer("state")["state"]
        status, body, _ = studio.fetch("upload?name=mine.dat", bytes(damaged))
        assert status in (200, 400)
        assert status == 200 or (
            "mine.dat" in json.loads(body)["error"].lower() and studio.answer("state")["state"] == before
        )


def test_every_format_is_downloaded(studio):
    starts = {
        "pdf": b"%PDF",
        "svg": b"<",
        "png": b"\x89PNG",
        "scene": b"{",
        "thor": b"{",
        "glb": b"glTF",
        "mjcf": b"PK",
    }
    names = set()
    for format, start in starts.items():
        _, content, headers = studio.fetch(studio.do("export", format=format)["url"])
        assert content.startswith(start) and headers["Content-Disposition"].startswith(
            "attachment; filename*=UTF-8''flat."
        )
        names.add(headers["Content-Disposition"])
    assert len(names) == len(starts) and "flat.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist()


def test_a_file_says_what_it_replaces_and_gives_each_of_its_homes(studio):
    square = [[0, 0], [0, 3], [3, 3], [3, 0]]
    rooms = json.dumps([{"id": x, "home": x, "room_type": "bedroom", "polygon": square} for x in "ab"]).encode()
    first, second, third = (studio.answer(f"upload?name=two.json&page={page}", rooms) for page in (1, 2, 3))
    assert "Undo brings that back" in first["notes"][0] and "Choose Next home" in first["notes"][-1]
    assert [(x["hasSeveralHomes"], x["state"]["rooms"][0]["id"]) for x in (first, second)] == [(True, "a"), (True, "b")]
    assert third["error"] == "two.json has no more homes."
    assert "97 sq ft" in studio.do("set_units", units="imperial")["state"]["plans"]["0"]
    studio.do("set_units", units="metric")


def test_a_measure_of_ones_own_piece_may_be_left_out(studio):
    [piece] = studio.do("add_own", name="couch", size=[2.2, None, None])["state"]["own"]
    assert piece["size"][0] == 2.2 and 0.6 < piece["size"][2] < 1
    assert "all three measures" in studio.do("add_own", name="harp", size=[1, 1, None])["error"]


def test_any_drawing_keeps_each_shared_door_in_both_rooms():
    rng, house, shared = Random(1), None, 0
    for _ in range(120):
        plan, cell = Plan(house), (rng.randrange(3) * 3.1, rng.randrange(2) * 3.1)
        ids, square = (
            [room["id"] for room in plan.rooms],
            [(cell[0] + x, cell[1] + z) for x, z in ((0, 0), (0, 3), (3, 3), (3, 0))],
        )
        is_free = all(tuple(room["polygon"][0]) != square[0] for room in plan.rooms)
        id, at = rng.choice(ids or [""]), (rng.uniform(0, 9), rng.uniform(0, 6))
        edits = [
            (plan.add_opening, id, rng.choice(["doors", "doors", "windows", "open_edges"]), at, 0.8),
            (plan.add_opening, id, "doors", at, 0.8),
            (plan.change_opening, id, "doors", 0, at, None),
            (plan.delete_opening, id, "doors", 1),
            *([(plan.add_room, square, "bedroom", 0), (plan.reshape, id, square)] * is_free),
            *([(plan.delete_room, id)] * (rng.random() < 0.2)),
        ]
        edit, *arguments = rng.choice(edits)
        try:
            edit(*arguments)
        except InputError:
            continue
        if house := plan.house():
            assert rlss_env.to_house(rlss_env.to_json(house, format="scene")) == house
            doors = [(room, door.at(door.width / 2)) for room in house.rooms for door in room.outline.doors]
            for room, (x, z) in doors:
                (x0, z0), (x1, z1) = room.outline.polygon[0], room.outline.polygon[2]
                behind = (
                    x + 0.1 * ((abs(x - x1) < 1e-6) - (abs(x - x0) < 1e-6)),
                    z + 0.1 * ((abs(z - z1) < 1e-6) - (abs(z - z0) < 1e-6)),
                )
                for other in (
                    y
                    for y in house.rooms
                    if y is not room
                    and all(
                        a - 1e-6 <= b <= c + 1e-6
                        for a, b, c in zip(y.outline.polygon[0], behind, y.outline.polygon[2], strict=True)
                    )
                ):
                    shared += 1
                    openings = (*other.outline.doors, *other.outline.windows)
                    assert any(x.offsets(behind)[0] > -0.5 and abs(x.offsets(behind)[1]) < 1e-6 for x in openings)
    assert shared > 50
