"""How many levels stand for five seconds in pymunk, beside the same levels with one ground block taken out.

python benchmarks/blocks.py [AGENT ...]

It takes 1,000 steps a second with the game's physics: density 1, gravity scale 0.5, and friction 4, or 0.74 for ice. A
level is still if no centre moves by over 0.022 units, a tenth of a plank's thickness, and no block turns by over 1°.
"""

import sys

from msgspec.structs import replace

from agents._blocks.agent import load_builder
from agents._blocks.building import build
from rlss_env import Level
from rlss_env._blocks.science_birds import level_xml
from toppling import motion

LEVELS, CONTROLS, SEED = 500, 50, 1


def undermined(level: Level) -> Level:
    """The level without its first block, which stood on the ground."""
    return replace(level, bodies=level.bodies[1:])


def main() -> None:
    print("| agent | levels | still | greatest shift | greatest turn | fall when undermined |")
    print("| --- " * 6 + "|")
    for agent in sys.argv[1:] or ["pretrained", "masked-random"]:
        # Count each level's first attempt, whether it succeeds or not.
        levels = [built.level for built in build(load_builder(agent), range(LEVELS), SEED)]
        motions = [motion(level_xml(level)) for level in levels]
        still, (shift, turn) = sum(not each.is_noticeable for each in motions), map(max, zip(*motions, strict=True))
        fallen = sum(motion(level_xml(undermined(level))).is_noticeable for level in levels[:CONTROLS])
        print(f"| {agent} | {LEVELS} | {still} | {shift:.4f} | {turn:.2f}° | {fallen} of {CONTROLS} |", flush=True)


if __name__ == "__main__":
    main()
