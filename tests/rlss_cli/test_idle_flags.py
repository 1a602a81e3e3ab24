"""A flag that would have no effect is an error that names it, and nothing is written."""

import json

import pytest

import agents
from agents._policies import TASKS
from substructures import InputError

FLAGS = {
    "room": "bedroom", "rules": "rules.toml", "catalog": "real", "edition": "1", "actions": "object", "tidiness": "2",
    "grade": "easy", "require": "desk", "exclude": "plant", "brief": "brief.toml", "density": "full", "attempts": "3",
    "format": "scene", "houses": "house.json", "rooms": "rooms.json", "people": "rooms.json", "policy": "cnn",
    "likeness": "none", "goal": "spacious", "score": "score.py", "effort": "2", "start": "pretrained",
    "clutter": "high", "sensors": "none", "imitation": "100",
}  # fmt: skip
OPTIONS = "room rules catalog edition actions tidiness grade goal score effort"
COMMANDS = {
    "generate --out out": f"{OPTIONS} require exclude brief density attempts format houses clutter",
    "evaluate": f"{OPTIONS} houses rooms people",
    "watch": f"{OPTIONS} houses",
    "play --out out.json": f"{OPTIONS} rooms",
    "train --out out": "room rules catalog edition actions grade policy likeness goal score start"
    " houses sensors imitation",
}
OF_ROBOTS = {"sensors", "imitation"}
APPLY = {
    "furniture": set(FLAGS) - OF_ROBOTS - {"grade", "start"},
    "design": set(FLAGS) - OF_ROBOTS - {"grade", "edition", "actions", "tidiness", "houses", "policy", "likeness"},
    "blocks": {"attempts"},
    "fit": {"grade", "format", "people", "policy"},
    "pointnav": {"houses", *OF_ROBOTS},
    "objectnav": {"houses", *OF_ROBOTS},
}
BY_TASK = [
    (f"{command} --task {task}", f"--{flag} {FLAGS[flag]}")
    for command, flags in COMMANDS.items()
    for task in APPLY
    for flag in flags.split()
    if flag not in APPLY[task]
]
ROOM, ADDING = "--room office --out out", "furnish house.json --keep all --require plant --out out"
BY_INPUT = [
    ("furnish rooms.json --out out", "--grade easy"),
    ("furnish house.json --out out", "--grade easy"),
    ("furnish rooms.json --out out", "--keep bed"),
    ("furnish rooms.json --out out", "--type a=office"),
    ("furnish rooms.json --require desk --out out", "--only-wishes"),
    ("furnish house.json --out out", "--gif"),
    ("furnish house.json --out out", "--tidiness 2"),
    ("furnish rooms.json --agent greedy --out out", "--temperature 2"),
    *((ADDING, flag) for flag in ("--attempts 3", "--temperature 2", "--density full", "--clutter low")),
    *((f"generate {ROOM} --agent {x}", "--temperature 2") for x in ("greedy", "grammar", "planit", "procthor")),
    *((f"generate {ROOM} --agent {x}", "--actions object") for x in ("grammar", "planit", "procthor")),
    (f"generate {ROOM} --agent procthor", "--catalog real"),
    *((command, "--houses house.json") for command in ("generate --out out", "watch", "train --out out")),
    ("evaluate --task objectnav --agent explorer random", "--temperature 2"),
    ("generate --task blocks --agent greedy --out out", "--temperature 2"),
    ("watch --task fit --agent lookahead", "--temperature 2"),
    ("evaluate --room office --agent greedy random", "--temperature 2"),
    ("evaluate --task fit --people rooms.json", "--grade easy"),
    *(
        ("evaluate --room office --houses house.json", flag)
        for flag in ("--episodes 5", "--rooms rooms.json", "--people rooms.json", "--tidiness 2", "--actions object")
    ),
    *(("train --out out --algo dqn", flag) for flag in ("--epochs 5", "--entropy 0.5", "--rollout-steps 8")),
    *(("train --out out", flag) for flag in ("--buffer-size 2000", "--exploration 0.1")),
    *(("train --out out", flag) for flag in ("--goal spacious", "--score score.py")),
    *((f"generate {ROOM} {x}", "--goal spacious") for x in ("--edition 1", "--agent grammar", "--agent procthor")),
    ("houses --agent greedy --out out", "--temperature 2"),
    ("houses --out out", "--agent greedy random"),
    ("houses --out out", "--graphs rooms.json"),
    ("houses --library rooms.json --stitch --graphs rooms.json --out out", "--spec 1-bed"),
    *(("houses --plans rooms.json --out out", flag) for flag in ("--spec 1-bed", "--scale procthor", "--storeys 2")),
    *(("houses --library rooms.json --stitch --out out", flag) for flag in ("--plans rooms.json", "--storeys 2")),
    ("render house.json --out out/a.png", "--units imperial"),
    ("render house.json --out out/a.pdf", "--size 300"),
    ("convert house.json --out out", "--whole"),
    ("vary house.json --only look --out out", "--clutter high"),
    ("convert rooms.json --out out", "--type a=office"),
    ("photograph house.json --quality draft --out out", "--whole"),
    ("photograph house.json --quality draft --out out", "--samples 8"),
    *(("photograph house.json --quality draft --above --out out", flag) for flag in ("--views 2", "--walk")),
    ("photograph house.json --quality draft --poses poses.json --out out", "--above"),
    ("generate --room office --format scene --out out", "--catalog a.sh3f"),
]


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    room = {"id": "a", "room_type": "office", "polygon": [[0, 0], [4, 0], [4, 4], [0, 4]]}
    (tmp_path / "rooms.json").write_text(json.dumps([room]))
    (tmp_path / "house.json").write_text(json.dumps({"version": 2, "rooms": [room]}))
    (tmp_path / "score.py").write_text("def score(rooms):\n    return rooms.category[:, 0] * 0.0\n")
    (tmp_path / "poses.json").write_text('[{"position": [1, 1, 1], "target": [2, 2, 1]}]')
    (tmp_path / "a.sh3f").touch()
    return tmp_path


@pytest.mark.parametrize(("command", "flag"), BY_TASK + BY_INPUT)
def test_a_flag_without_effect_is_refused(rlss, inputs, command, flag):
    code, out, err = rlss(*command.split(), *flag.split())
    assert (code, out) == (2, "") and flag.split()[0].strip("-") in err, err
    assert any(remedy in err for remedy in ("Leave", "Pass", "Add", "Use", "Keep", "always stay")), err
    assert not list(inputs.glob("out/*"))


@pytest.mark.parametrize(
    "command",
    [
        "generate --task fit --attempts 24 --format thor --agent greedy --temperature 1 --out out",
        "evaluate --room office --agent pretrained greedy grammar --temperature 2 --tidiness 5 --episodes 1",
        f"{ADDING} --attempts 24 --density normal --format scene",
    ],
)
def test_a_flag_at_its_default_or_for_one_of_the_agents_is_taken(rlss, inputs, command):
    code, _, err = rlss(*command.split())
    assert code < 2, err


def test_the_table_and_the_help_cover_every_task(rlss):
    assert APPLY.keys() == TASKS.keys()
    for command in ("generate", "train"):
        assert set(TASKS) <= set(rlss(command, "--help")[1].replace(",", " ").split())


def test_a_task_that_is_unknown_or_lacks_a_hook_is_named(rlss, inputs):
    assert "Did you mean 'blocks'?" in rlss("watch", "--task", "block")[2]
    with pytest.raises(InputError, match="The task blocks has no play"):
        agents.play("out.json", task="blocks")


def test_houses_take_a_brief_and_notice_that_it_changed(rlss, inputs):
    (brief := inputs / "brief.toml").write_text('require = ["armchair:2"]\nexclude = ["plant"]')
    command = [
        "houses",
        "--brief",
        "brief.toml",
        "--require",
        "desk",
        "--spec",
        "1-bed",
        "--format",
        "scene",
        "--out",
        "out",
        "--count",
    ]
    assert rlss(*command, 1)[0] == 0
    rooms = json.loads((inputs / "out/house-000000.json").read_text())["rooms"]
    held = [piece["category"] for room in rooms for piece in room["objects"]]
    assert held.count("armchair") >= 2 and "desk" in held and "plant" not in held
    assert "1 was there" in rlss(*command, 1)[1]
    brief.write_text('require = ["armchair:1"]\nexclude = ["plant"]')
    code, _, err = rlss(*command, 2)
    assert code == 2 and "other settings" in err
    brief.write_text('room_type = "bedroom"\nrequire = ["armchair"]')
    assert "[rooms.bedroom]" in rlss(*command, 2)[2]
