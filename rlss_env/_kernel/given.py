"""Given pieces, which stand in the room before the episode. They are accepted even if they break a constraint."""

from rlss_env._kernel.compiling.decorators import jit
from rlss_env._kernel.compiling.intrinsics import copy_record
from rlss_env._kernel.layout import NONE, ON, Record
from rlss_env._kernel.members import run_behind
from rlss_env._kernel.staging import stage_regardless
from rlss_env._kernel.walking import meets_targets


@jit
def stage_given(room: Record, book: Record) -> None:
    """Stage the `room.given` pieces that the caller has drafted. Drop the targets that they already cut off."""
    for index in range(room.given):
        piece = room.pieces[index]
        piece.run = NONE if piece.relation == ON else run_behind(room, piece.box)
        stage_regardless(room, book, room.usages[index])
    wanted, room.target_count = room.target_count, 0
    for index in range(wanted):
        copy_record(room.targets[room.target_count], room.targets[index])
        room.target_count += 1
        room.target_count -= not meets_targets(room)
