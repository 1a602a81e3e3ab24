"""Sweet Home 3D's furniture libraries as catalogs."""

import io
import json
import warnings
import zipfile
from pathlib import Path
from random import Random

import numpy as np
import pytest
from PIL import Image

import rlss
import rlss_env
from rlss_env._formats import read_libraries
from rlss_env._formats.plans.sweethome3d.library import categories_for
from rlss_env._meshes import cut_out, stage_of
from rlss_env._meshes.own.library import model_in
from rlss_env._pipelines import output_for
from substructures import InputError

LIST, DEBIAN = "PluginFurnitureCatalog.properties", Path("/usr/share/sweethome3d/furniture")
CHAIR, WARDROBE = (0.45, 0.5, 0.9), (1.0, 0.6, 2.0)
# A seat, and a back at -z, so that the front is towards +z.
OBJ = """mtllib m.mtl
v -1 1 -1\nv 1 1 -1\nv 1 1 1\nv -1 1 1\nv -1 0 -1\nv 1 0 -1\nv 1 2 -1\nv -1 2 -1\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1
usemtl wood\nf 4/1 3/2 2/3 1/4\nusemtl glass\nf 5 6 7 8\n"""
MTL = "# Mat\xe9riau\nnewmtl wood\nKd 1 1 1\nmap_Kd Wood.PNG\nnewmtl glass\nKd 0 0 1\nd 0.3\n"


def entry(number, name="Oak chair", size=CHAIR, **more):
    keys = dict(zip(("width", "depth", "height"), (f"{100 * x:g}" for x in size), strict=True))
    keys |= {"name": name, "model": "/m/m.obj", "creator": "Ren\xe9e"} | more
    return "".join(f"{key}#{number}={value}\n" for key, value in keys.items())


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, each in files.items():
            archive.writestr(zipfile.ZipInfo(name), each.encode("latin-1") if isinstance(each, str) else each, method)
    return content.getvalue()


def files_of(*entries):
    Image.new("RGB", (4, 4), "red").save(texture := io.BytesIO(), "PNG")
    text = "name=Test\nlicense=CC BY 3.0\n" + "".join(entries or [entry(1)])
    return {LIST: text, "m/m.obj": OBJ, "m/m.mtl": MTL, "m/wood.png": texture.getvalue()}


@pytest.fixture
def library(tmp_path):
    def write(files, name="a.sh3f"):
        (tmp_path / name).write_bytes(zipped(files) if isinstance(files, dict) else files)
        return tmp_path / name

    return write


def house_with(*pieces):
    return rlss.House((rlss.Room(rlss_env.Outline("a", "bedroom", ((0, 0), (0, 4), (6, 4), (6, 0))), pieces),))


def staged(catalog, *pieces, seed=0):
    stage = stage_of(house_with(*pieces), seed, output_for("glb", 0, catalog).own)
    return [thing for thing in stage.things if thing.kind == "piece"]


def chairs(count=1, size=CHAIR):
    return [rlss.Piece("chair", (1.0 + k, 1.0), size, 0.0) for k in range(count)]


@pytest.mark.parametrize(
    ("rotation", "back"),
    [("", (0, -0.25)), ("-1 0 0 0 1 0 0 0 -1", (0, 0.25)), ("0 0 1 0 1 0 -1 0 0", (0.225, 0))],
)
def test_a_model_is_turned_and_fills_its_box(library, rotation, back):
    [thing] = staged(library(files_of(entry(1, modelRotation=rotation))), *chairs())
    [glass], [wood] = ([x for x in thing.model.parts if (x.look.opacity < 1) == side] for side in (True, False))
    assert np.ptp(thing.model.bounds, axis=0) == pytest.approx(CHAIR) and wood.look.texture
    assert glass.mesh.vertices.mean(0)[:2] == pytest.approx(back, abs=1e-6)


def test_the_holes_in_a_texture_are_cut_out(library):
    image = Image.new("RGBA", (8, 8), "green")
    image.paste((0, 0, 0, 0), (0, 0, 4, 8))
    image.save(texture := io.BytesIO(), "PNG")
    [thing] = staged(library(files_of() | {"m/wood.png": texture.getvalue()}), *chairs())
    [leaf] = (part for part in thing.model.parts if part.look.texture)
    assert cut_out(leaf).mesh.area == pytest.approx(leaf.mesh.area / 2, rel=0.05)


def test_a_set_shares_a_model_houses_differ_and_nothing_is_stretched_far(library):
    path = library(files_of(*(entry(k, creator=f"maker {k}") for k in range(4)), entry(9, size=(0.62, 0.5, 0.7))))
    sets = [{thing.credit for thing in staged(path, *chairs(3), seed=seed)} for seed in range(8)]
    assert all(len(each) == 1 for each in sets) and len(used := set.union(*sets)) > 1
    assert all("maker" in credit for credit in used)
    assert staged(path, *chairs(1, (0.9, 0.5, 0.9)))[0].credit is None


@pytest.mark.parametrize(("height", "is_used"), [(0.375, True), (0.75, False)])
def test_a_model_with_nothing_under_what_rests_on_the_piece_is_not_used(library, height, is_used):
    table = rlss.Piece("dining_table", (2.0, 2.0), size := (1.4, 0.8, 0.75), 0.0)
    mug = rlss.Piece("mug", (2.1, 2.1), (0.1, 0.1, 0.1), 0.0, elevation=height, parent=0, relation="on")
    assert bool(staged(library(files_of(entry(1, "Table", size))), table, mug)[0].credit) == is_used


def test_a_piece_that_is_open_or_holds_things_keeps_our_model(library):
    path = library(files_of(entry(1, "Wardrobe", WARDROBE)))
    pieces = [
        rlss.Piece("wardrobe", (1 + 1.5 * k, 0.3), WARDROBE, 0.0, openness=[None, 0.5, None][k]) for k in range(3)
    ]
    box = rlss.Piece("box", (4.0, 0.3), (0.2, 0.2, 0.2), 0.0, elevation=0.1, parent=2, relation="in")
    shut, opened, filled, _ = staged(path, *pieces, box)
    assert shut.credit and not shut.model.joints
    assert all(thing.model.joints and not thing.credit for thing in (opened, filled))


def test_a_mesh_that_a_catalog_names_is_used_shut_and_keeps_its_contents(tmp_path):
    (tmp_path / "m.obj").write_text(OBJ.partition("\n")[2])
    (tmp_path / "mine.toml").write_text('version = 1\ncategories.wardrobe.meshes = ["m.obj"]')
    box = rlss.Piece("box", (1.0, 0.3), (0.2, 0.2, 0.2), 0.0, elevation=0.1, parent=0, relation="in")
    wardrobe, box = staged(tmp_path / "mine.toml", rlss.Piece("wardrobe", (1, 0.3), WARDROBE, 0.0, openness=1.0), box)
    assert (wardrobe.model.name, wardrobe.model.joints, box.position, box.mass) == ("m", (), (1.0, 0.3, 0.1), None)


@pytest.mark.parametrize(
    ("name", "section", "size", "category"),
    [
        ("Table fan", "", (0.3, 0.2, 0.4), None),
        ("Pool table", "", (2.0, 1.1, 0.8), None),
        ("Sofa 3 seats", "", (2.2, 0.8, 0.9), "sofa"),
        ("Table with tablecloth", "", (1.4, 0.8, 0.75), "dining_table"),
        ("Table", "Office", (1.6, 0.9, 0.75), "desk"),
        ("Chair", "Exterior", CHAIR, "garden_chair"),
        ("Chair", "", (0.1, 0.1, 0.2), None),
        ("Table de chevet", "", (0.45, 0.4, 0.55), "nightstand"),
    ],
)
def test_names_are_matched_by_their_last_word_their_place_and_their_size(name, section, size, category):
    assert next(iter(categories_for(name, section, [], size, 0.0, {})), None) == category


def test_a_catalog_file_lists_libraries_and_gives_its_own_names(library, tmp_path):
    library(files_of(entry(1, "Prie-dieu"), entry(2, "POANG", tags="Wood, Chair")))
    text = 'version = 1\nlibraries = ["a.sh3f"]\n[categories.pew]\nsizes = [[1, 1, 1]]\nnames.en = ["prie dieu"]'
    (tmp_path / "mine.toml").write_text(text)
    assert [item.categories[0] for item in read_libraries(tmp_path / "mine.toml", 2)] == ["pew", "chair"]


TEXT = files_of()[LIST]
SAVED = {
    "escapes": {LIST: TEXT.replace("\xe9", "\\u00e9").replace("Oak ", "Oak \\\n   ")},
    "utf-8": {LIST: TEXT.replace("\n", " \r\n").replace("=", " : ").encode("utf-8-sig")},
    "utf-16": {LIST: TEXT.encode("utf-16")},
    "case": {LIST: TEXT.replace("width", "Width").replace("/m/m.obj", "\\\\M\\\\M.OBJ")},
    "nested": {LIST: TEXT.replace("/m/m.obj", "/m.zip"), "m.zip": zipped(files_of())},
}


@pytest.mark.parametrize("form", [*SAVED, "in a folder"])
def test_a_library_is_read_as_it_is_saved(library, form):
    files = files_of() | SAVED[form] if form in SAVED else {f"x/{k.lower()}": x for k, x in files_of().items()}
    [thing] = staged(library(files, "A.SH3F"), *chairs())
    assert thing.credit == '"Oak chair" by Ren\xe9e, from the library Test. Licence: CC BY 3.0'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "damaged, or of another format"),
        (b"\xac\xed\x00\x05", "damaged, or of another format"),
        ({"Home": b"\xac\xed"}, "holds no PluginFurnitureCatalog"),
        ({LIST: "name=Empty"}, "lists no models"),
        ({LIST: "name#1=\\u00"}, "is no escape"),
        ({LIST: " " * (9 << 20)}, "limit of 8 MiB"),
        (zipped(files_of(), zipfile.ZIP_BZIP2), "Save it as a plain zip"),
        (files_of(entry(7, width="45,5")), "model '7' is left out: `width` is '45,5'. Give centimetres"),
        (files_of(entry(1, depth="nan")), "`depth` is 'nan'"),
        (files_of(entry(1, modelRotation="1 0 0")), "nine numbers"),
        (files_of(entry(1, model="../../etc/m.obj")), "the archive lacks"),
        (files_of(entry(1, model="m.3ds")) | {"m.3ds": "x"}, "Export the model as an OBJ"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_names_the_library_and_the_remedy(library, content, message):
    with pytest.raises(InputError, match=rf"a\.sh3f: .*{message}"):
        read_libraries(library(content), 2)


@pytest.mark.parametrize(
    "change",
    [
        {"m/m.obj": "v 0 0 nan\nv 1 0 0\nv 0 1 0\nf 1 2 3"},
        {"m/m.obj": "v 0 0 0\n"},
        {"m/m.obj": "\nv 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3"},
        {"m/m.obj": "\nv 0 0 0\nf 1 2 9"},
    ],
)
def test_a_damaged_model_is_named_and_ours_is_used(library, change):
    with pytest.warns(UserWarning, match=r"a\.sh3f: The model 'm/m.obj' is not used"):
        assert staged(library(files_of() | change), *chairs())[0].credit is None


def mutated(seed):
    rng, files = Random(seed), files_of(entry(1), entry(2, modelRotation="0 0 1 0 1 0 -1 0 0"))
    name = rng.choice([*files, None])
    content = files[name] if name else zipped(files)
    content = bytearray(content.encode("latin-1") if isinstance(content, str) else content)
    for at in (rng.randrange(len(content)) for _ in range(rng.randint(1, 4))):
        words = b"", b"\n", b"-", b"e99", b"nan", b"\\", b"\\ud800", b"#", b"/", b"0", b" ", rng.randbytes(1)
        content[at : at + rng.choice([0, 1, 1, 6])] = rng.choice(words)
    return files | {name: bytes(content)} if name else bytes(content)


def check_mutant(path):
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            items = read_libraries(path, 2)
            models = list(filter(None, map(model_in, items)))
    except InputError as error:
        assert str(error).startswith(str(path))
        return 0
    assert all(item.credit.isprintable() for item in items)
    assert all(np.isfinite(model.blocks).all() and model.parts[0].mesh.area < np.inf for model in models)
    return len(models)


def test_mutants_are_read_or_refused(library):
    assert 0 < sum(bool(check_mutant(library(mutated(seed)))) for seed in range(30)) < 30


@pytest.mark.parametrize("ending", ["glb", "html", "xml"])
def test_credits_are_written_beside_each_format(library, tmp_path, ending):
    path = library(files_of(entry(1, "<b>Oak</b>\\n chair"), entry(2, "Wardrobe", WARDROBE)))
    rlss.save(house_with(*chairs(2)), tmp_path / f"out/a.{ending}", catalog=path)
    assert (tmp_path / "out/a.credits.txt").read_text("utf-8").splitlines()[2:] == [
        '"<b>Oak</b>  chair" by Ren\xe9e, from the library Test. Licence: CC BY 3.0'
    ]
    assert b"<b>Oak" not in (tmp_path / f"out/a.{ending}").read_bytes()


def test_commands_take_a_folder_of_libraries_and_say_what_is_not_matched(rlss, library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    library(files_of(entry(1, "Biplane"), entry(2)))
    library(files_of(entry(1, "Bed", (1.5, 2.05, 1.0))), "b.sh3f")
    code, _, err = rlss("houses", "--spec", "1-bed", "--catalog", ".", "--format", "glb", "--out", "houses")
    assert code == 0 and "a.sh3f: 1 of 2 models match no category: Biplane." in err
    assert '"Bed"' in Path("houses/house-000000.credits.txt").read_text("utf-8")
    rlss_env.save_json(house_with(*chairs()), "a.json", format="scene")
    command = "photograph", "a.json", "--catalog", "a.sh3f", "--quality", "draft", "--size", "64x48", "--out", "out"
    assert rlss(*command)[0] == 0
    [credit] = {x["credit"] for x in json.loads(Path("out/a/000.json").read_bytes())["instances"] if "credit" in x}
    Path("out/a/credits.txt").unlink()
    assert rlss(*command)[0] == 0 and credit in Path("out/a/credits.txt").read_text("utf-8")
    code, _, err = rlss("evaluate", "--room", "wc", "--agent", "random", "--episodes", 1, "--catalog", "a.sh3f")
    assert code == 0 and "this command does not use" in err
    library(files_of() | {"m/m.mtl": ""})
    assert "other settings" in rlss(*command)[2]


@pytest.mark.skipif(not DEBIAN.is_dir(), reason="needs Debian's package sweethome3d-furniture")
def test_the_chairs_of_a_real_library_have_their_backs_behind():
    with pytest.warns(UserWarning, match="match no category"):
        items = [item for item in read_libraries(DEBIAN / "KatorLegaz.sh3f", 2) if "chair" in item.categories[0]]
    assert len(items) >= 4
    for model in map(model_in, items):
        points, (low, high) = np.concatenate([part.mesh.vertices for part in model.parts]), model.bounds
        assert points[points[:, 2] > 0.1 * low[2] + 0.9 * high[2], 1].mean() < (low[1] + high[1]) / 2
