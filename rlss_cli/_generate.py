"""`rlss generate`"""

from rlss_cli._console import progress_bar
from rlss_cli._options import NO_OPTIONS, AgentName, AgentOptions, Attempts, Count, Gif, Out, Png, Seed
from rlss_cli._saving import PART, Saver


def generate(
    *,
    out: Out,
    options: AgentOptions = NO_OPTIONS,
    agent: AgentName = "pretrained",
    count: Count = 1,
    seed: Seed = 0,
    attempts: Attempts = 24,
    png: Png = False,
    gif: Gif = False,
) -> int:
    """Furnish sampled rooms and write each as `<room type>-<number>.json`.

    Args:
        count: How many rooms.
    """
    from agents._furnishing import generate_part
    from rlss_env._formats.rooms_file import file_stems

    player, saver = options.load(agent), Saver(out, seed, png, gif)
    with progress_bar("furnishing", count) as update:
        for start in range(0, count, PART):
            for result in generate_part(player, range(start, min(start + PART, count)), seed, attempts, gif):
                saver.save(result, *file_stems([result.outline.id]))
                update(saver.seen, "")
    return saver.finish()
