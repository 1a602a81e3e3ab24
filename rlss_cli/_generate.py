"""`rlss generate`"""

from rlss_cli import _blocks as blocks
from rlss_cli._console import progress_bar
from rlss_cli._options import NO_OPTIONS, AgentName, AgentOptions, Attempts, Count, Gif, Out, Png, Seed
from rlss_cli._saving import Saver
from rlss_cli._wishes import NO_WISHES, Wishes


def generate(
    *,
    out: Out,
    task: blocks.Task = None,
    options: AgentOptions = NO_OPTIONS,
    agent: AgentName = "pretrained",
    count: Count = 1,
    wishes: Wishes = NO_WISHES,
    seed: Seed = 0,
    attempts: Attempts = 24,
    png: Png = False,
    gif: Gif = False,
) -> int:
    """Furnish sampled rooms and write each as `<room type>-<number>.json`, or levels as `level-<number>.xml`.

    Args:
        count: How many rooms or levels.
    """
    if blocks.is_for_blocks(task, options, agent):
        blocks.refuse_furniture_flags(wishes)
        return blocks.generate_levels(blocks.builder(agent, options), out, count, seed, attempts, png, gif)

    from agents._pipelines import generated
    from substructures._files import file_stems

    options = options.for_agents(agent)
    brief = wishes.read(options.rule_book() if options.is_given else None)
    player = options.load(agent, None if options.is_given else brief.room_type)
    saver = Saver(out, seed, png, gif, brief.wishes)
    with progress_bar("furnishing", count) as update:
        for result in generated(player, count, seed, attempts, gif, brief):
            saver.save(result, *file_stems([result.outline.id]))
            update(saver.seen, "")
    return saver.finish()
