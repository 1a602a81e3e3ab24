"""However a data set is made, it has the same houses."""

import gzip
import json
import shutil
import subprocess
import sys
import time

import pytest

import agents
import rlss_env
from agents._policies import DESIGNER
from rlss_cli import main
from substructures import newest_edition
from support import ROOT

COUNT = 200
# Edition 1 is the quicker, and these tests are about how the work is shared out.
JOB = ["houses", "--count", str(COUNT), "--seed", "3", "--spec", "studio", "--edition", "1"]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "houses.jsonl.gz"
    assert main([*JOB, "--out", str(path)]) == 0
    assert [each.name for each in path.parent.iterdir()] == [path.name]
    return path.read_bytes()


def wait_for(condition, process=None):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline and (process is None or process.poll() is None)
        time.sleep(0.01)


def stored(out):
    note = out.with_name(f"{out.name}.progress")
    return json.loads(note.read_text())["houses"] if note.exists() else 0


def start(*arguments, cwd=None):
    return subprocess.Popen([sys.executable, "-m", *map(str, arguments)], cwd=cwd, stderr=subprocess.DEVNULL)


def test_the_command_and_the_library_agree(whole):
    houses = [json.loads(line) for line in gzip.decompress(whole).splitlines()]
    assert len(houses) == COUNT
    assert houses[70] == rlss_env.to_json(
        *agents.generate_houses(1, seed=3, spec="studio", start=70, edition=1, format="thor")
    )


def test_a_designed_house_does_not_depend_on_those_beside_it(rlss, tmp_path):
    job = "houses", "--count", 6, "--spec", "studio"
    for name, flags in (("all", ()), ("half", ("--shard", "1/2", "--workers", 2))):
        assert rlss(*job, *flags, "--out", tmp_path / f"{name}.jsonl")[0] == 0
    houses = list(rlss_env.read_houses(tmp_path / "all.jsonl"))
    assert houses[3:] == list(rlss_env.read_houses(tmp_path / "half.jsonl"))
    alone = agents.generate_houses(1, spec="studio", start=4, edition=newest_edition(), format="thor")
    assert houses[4] == rlss_env.to_json(*alone)


@pytest.mark.parametrize("name", ["folder", "stream.jsonl"])
def test_a_data_set_of_an_earlier_edition_goes_on_in_that_edition(name, rlss, tmp_path):
    def stop(report):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        agents.write_houses(tmp_path / name, 66, spec="office", edition=0, on_progress=stop)
    assert "64 were there" in rlss("houses", "--count", 66, "--spec", "office", "--out", tmp_path / name)[1]
    *_, last = rlss_env.read_houses(tmp_path / name)
    assert last == rlss_env.to_json(*agents.generate_houses(1, spec="office", start=65))


def test_a_data_set_of_a_sampler_goes_on_in_an_edition_before_its_default(rlss, tmp_path):
    agents.write_houses(tmp_path, spec="studio", agents=["procthor"], edition=0)
    code, said, _ = rlss("houses", "--count", 2, "--spec", "studio", "--agent", "procthor", "--out", tmp_path)
    assert code == 0 and "Wrote 1 house" in said


def test_workers_give_the_same_bytes(rlss, whole, tmp_path):
    assert rlss(*JOB, "--workers", 2, "--out", tmp_path / "x.jsonl.gz")[0] == 0
    assert (tmp_path / "x.jsonl.gz").read_bytes() == whole


def test_the_shards_in_order_are_the_whole(rlss, whole, tmp_path):
    for index in range(3):
        assert rlss(*JOB, "--shard", f"{index}/3", "--out", tmp_path / f"{index}.jsonl")[0] == 0
    assert b"".join(path.read_bytes() for path in sorted(tmp_path.iterdir())) == gzip.decompress(whole)


def test_a_killed_run_goes_on(rlss, whole, tmp_path):
    out = tmp_path / "x.jsonl.gz"
    with start("rlss_cli", *JOB, "--out", out) as process:
        wait_for(lambda: stored(out), process)
        assert "Another run is writing" in rlss(*JOB, "--out", out)[2]
        process.kill()
    done = stored(out)
    assert 0 < done < COUNT and not out.exists()
    with out.with_name("x.jsonl.gz.part").open("ab") as partial:
        partial.write(b"half a chunk")
    assert "other settings" in rlss(*JOB, "--split", "val", "--out", out)[2]
    assert rlss(*JOB, "--out", out)[:2] == (
        0,
        f"Wrote {COUNT - done} houses to {out}. {done} were there from an earlier run.\n",
    )
    assert out.read_bytes() == whole and list(tmp_path.iterdir()) == [out]


def test_a_folder_gets_only_what_it_lacks(rlss, tmp_path):
    job = "houses", "--count", 3, "--png", "--out", tmp_path
    assert rlss(*job)[0] == 0
    before = {path.name: path.read_bytes() for path in tmp_path.glob("house-*")}
    (tmp_path / "house-000001.json").unlink()
    assert "Wrote 1 house " in rlss(*job)[1]
    assert len(before) == 6 and before == {path.name: path.read_bytes() for path in tmp_path.glob("house-*")}
    assert rlss(*job, "--seed", 1)[0] == 2
    assert rlss("houses", "--seed", 1, "--out", tmp_path, "--overwrite")[0] == 0
    assert [path.name for path in tmp_path.glob("house-*")] == ["house-000000.json"]


def test_a_finished_file_is_not_overwritten_unasked(rlss, tmp_path):
    (tmp_path / "x.jsonl").write_text("mine")
    code, _, err = rlss("houses", "--out", tmp_path / "x.jsonl")
    assert code == 2 and "--overwrite" in err and (tmp_path / "x.jsonl").read_text() == "mine"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--shard 2/2 --count 4 --out x", "from 0 to N-1"),
        ("--shard half --out x", "such as 0/4"),
        ("--out x.json", "ends in .jsonl"),
        ("--out x.jsonl --png", "needs a folder"),
        ("--out x --spec stuido", "studio"),
        ("--out x --storeys 4", "from 1 to 3"),
        ("--out x --storeys 0", "from 1 to 3"),
        ("--out x --agent procthor --split val", "train split"),
    ],
)
def test_bad_flags_exit_2(rlss, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    code, _, err = rlss("houses", *flags.split())
    assert code == 2 and message in err and not list(tmp_path.iterdir())


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address, and two workers by name. They run in a folder of their own."""
    distributed = pytest.importorskip("distributed")
    (folder := tmp_path / "workers").mkdir()
    contact = folder / "scheduler.json"
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", contact)
    processes = [start("distributed.cli.dask_scheduler", "--port", 0, *local)]
    try:
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"), processes[0])
        address = json.loads(contact.read_text())["address"]
        worker = ("distributed.cli.dask_worker", "--no-nanny", "--nthreads", 1, "--local-directory", folder, *local)
        workers = {name: start(*worker, "--name", name, cwd=folder) for name in ("a", "b")}
        processes += workers.values()
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=240)
            yield client, address, workers
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_dask_gives_the_same_bytes_though_a_worker_is_killed(whole, cluster, tmp_path):
    (client, address, workers), out = cluster, tmp_path / "x.jsonl.gz"
    with start("rlss_cli", *JOB, "--scheduler", address, "--out", out) as run:
        wait_for(lambda: all(client.processing().values()), run)
        assert stored(out) < COUNT
        workers["a"].kill()
        assert run.wait(240) == 0 and out.read_bytes() == whole


def test_dask_workers_get_the_agents_the_catalog_and_the_plans_that_they_cannot_read(
    cluster, rlss, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run").mkdir()
    shutil.copy(ROOT / "agents/pretrained/v0/kitchen.safetensors", "run/best.safetensors")
    shutil.copy(ROOT / "tests/stored/v1/ppo.safetensors", "bedroom.safetensors")
    (tmp_path / "mine.toml").write_text("version = 1\n[categories.wardrobe]\nsizes = [[1.1, 0.6, 2.0]]\n")
    job = ["houses", "--count", 3, "--agent", "run", "bedroom.safetensors", "--catalog", "mine.toml", "--edition", 0]
    assert rlss(*job, "--out", "here.jsonl")[0] == rlss(*job, "--scheduler", cluster[1], "--out", "there.jsonl")[0] == 0
    assert (tmp_path / "here.jsonl").read_bytes() == (tmp_path / "there.jsonl").read_bytes()
    shutil.copy(ROOT / "examples/flat.json", "flat.json")
    job = ["houses", "--plans", "flat.json", "--edition", 1, "--format", "scene", "--out"]
    assert rlss(*job, "mine.jsonl")[0] == rlss(*job, "theirs.jsonl", "--scheduler", cluster[1])[0] == 0
    assert (tmp_path / "mine.jsonl").read_bytes() == (tmp_path / "theirs.jsonl").read_bytes()


def test_a_single_path_is_one_agent(tmp_path):
    assert agents.write_houses(tmp_path, spec="office", agents=DESIGNER).written == 1
