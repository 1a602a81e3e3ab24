"""Level XML, as we write it and as others do."""

import pytest

import agents
import toppling
from rlss_env import Body, Level, draw_level, read_level, save_level
from rlss_env._blocks.science_birds import level_xml
from substructures import InputError

# As the competition's generators write it: a false encoding, and tags that are never closed.
FOREIGN = """<?xml version="1.0" encoding="utf-16"?>
<Level width ="2">
<Camera x="0" y="2" minWidth="20" maxWidth="30">
<Score highScore ="100">
<Birds>
<Bird type="BirdBlue"/>
</Birds>
<Slingshot x="-8" y="-2.5">
<GameObjects>
<Block type="Triangle" material="ice" x="1.5" y="-3.09" rotation="90.0" />
<Pig type="BasicBig" material="" x="4" y="-3" rotation="0" />
<Platform type="Platform" material="" x="12" y="1" scaleX="3" />
<TNT type="" material="" x="6" y="-3.17" rotation="0" />
</GameObjects>
</Level>
"""
LEVEL = Level(
    (
        Body("Block", "Triangle", "ice", 1.5, -3.09, 90),
        Body("Pig", "BasicBig", "", 4, -3),
        Body("Platform", "Platform", "", 12, 1, scale=(3, 1)),
        Body("TNT", "", "", 6, -3.17),
    ),
    ("BirdBlue",),
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("closing", ["", "</Slingshot></Camera>"])
def test_a_level_from_elsewhere_is_read(tmp_path, encoding, closing):
    text = "\n" + FOREIGN.replace("</Level>", closing + "</Level>")
    (tmp_path / "a.xml").write_text(text, encoding, newline="\r\n")
    assert read_level(tmp_path / "a.xml") == LEVEL


def test_what_is_saved_is_read_back(tmp_path):
    save_level(LEVEL, tmp_path / "a.xml")
    assert read_level(tmp_path / "a.xml") == LEVEL


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Triangle", "Triangel", "line 10: the type 'Triangel' is unknown. Did you mean 'Triangle'"),
        ('material="ice"', "", "line 10: <Block> has no material. Choose from"),
        ('x="1.5"', 'x="1,5"', "line 10: x is '1,5'.*decimal point"),
        ('x="4"', 'x="nan"', "line 11: x is 'nan'"),
        ("<TNT", "<Wizard", "line 13: the element 'Wizard' is unknown"),
        ("</GameObjects>", "", "line 15: not XML: mismatched tag"),
        ("GameObjects", "Things", "not a Science Birds level"),
        ("<Level ", '<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><Level ', "line 2: a level has no DOCTYPE"),
        pytest.param("<Birds>", "<Birds>" + "<Bird/>" * 5000, "limit of 5,000 elements", id="too many"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, message):
    (tmp_path / "a.xml").write_text(FOREIGN.replace(old, new))
    with pytest.raises(InputError, match=rf"a\.xml.*{message}"):
        read_level(tmp_path / "a.xml")


def test_every_body_shows_even_outside_the_field():
    whole = draw_level(LEVEL, size=160)
    for body in LEVEL.bodies:
        moved = tuple(
            Body(body.element, body.type, body.material, body.x, body.y + 1, body.rotation, body.scale)
            if each is body
            else each
            for each in LEVEL.bodies
        )
        assert (draw_level(Level(moved), size=160) != whole).any()


def test_the_research_builds_find_a_score_after_the_camera():
    lines = level_xml(Level()).decode().splitlines()
    assert lines[2].startswith("  <Camera") and lines[3] == '  <Score highScore="0" />'


def test_levels_with_the_tiny_square_stand_at_its_size_in_the_game():
    assert Body("Block", "SquareTiny", "wood", 0, 0).size == (0.22, 0.21)
    levels = agents.generate_levels("masked-random", 12, seed=0)
    tiny = [level for level in levels if any(body.type == "SquareTiny" for body in level.bodies)]
    assert len(tiny) >= 4 and not any(toppling.motion(level_xml(level)).is_noticeable for level in tiny[:4])
    assert {body.rotation for level in tiny for body in level.bodies if body.type == "SquareTiny"} == {90}
