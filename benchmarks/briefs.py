"""Take the relation graph of a room, and instantiate it in that room's emptied outline.

python benchmarks/briefs.py [ROOMS A TYPE] [FURNISHED ROOMS FILE]
"""

import statistics
import sys
import time
from pathlib import Path

import agents
import rlss_env
from rlss_env import Room
from rlss_env._formats.rooms.reading import read_rooms
from substructures import room_types


def measure(label: str, rooms: list[Room], edition: int = 0) -> None:
    players = {kind: agents.load_agent(kind, edition=edition) for kind in room_types()}
    times, met, differ, wishes = [], 0, 0, 0
    for index, room in enumerate([*rooms[:1], *rooms]):
        brief, agent = rlss_env.brief_of(room), players[room.outline.room_type]
        started = time.process_time()
        [first] = agents.furnish([room.outline], agent, brief=brief, seed=0)
        if index == 0:
            continue  # The first time is left out, as it includes loading the kernel.
        times.append(1000 * (time.process_time() - started))
        wishes += len(brief.wishes)
        if first.room is None:
            print(f"  {room.outline.id}: {first.reason}"[:200], file=sys.stderr)
            continue
        exported = rlss_env.to_json(first.room, format="scene" if edition else "thor")
        [reread] = rlss_env.from_json(exported)
        met += all(is_met for _, is_met in rlss_env.check_brief(reread, brief)) and not rlss_env.validate(exported)
        [second] = agents.furnish([room.outline], agent, brief=brief, seed=1)
        differ += second.room is not None and [x.center for x in second.room.pieces] != [
            x.center for x in first.room.pieces
        ]
    print(
        f"{label}: {met} of {len(rooms)} met in full and valid, {wishes / len(rooms):.0f} wishes each, median "
        f"{statistics.median(times):.0f} ms of CPU; {differ} have another layout with another seed"
    )


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    for edition in (0, 1) if count else ():
        players = (agents.load_agent(kind, edition=edition) for kind in room_types())
        measure(f"edition {edition}", [x for agent in players for x in agents.generate(agent, count, seed=9)], edition)
    if len(sys.argv) > 2:
        measure("people's", [each.room for each in read_rooms(Path(sys.argv[2])) if each.outline_ok])
