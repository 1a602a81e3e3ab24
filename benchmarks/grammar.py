"""CPU time for one exported room of the grammar, with every sample that it took, beside the pretrained agent's.

python benchmarks/grammar.py [ROOMS]
"""

import statistics
import sys
import time

import agents
import rlss_env
from substructures import room_types


def timed(agent: agents.Agent, outline: rlss_env.Outline) -> tuple[float, agents.Furnished]:
    started = time.process_time()
    [result] = agents.furnish([outline], agent, seed=1)
    return 1000 * (time.process_time() - started), result


def main(count: int) -> None:
    print("| room | furnished | samples each | median ms | 95th | mean, with failures | times pretrained |")
    print("| --- " * 7 + "|")
    for room in room_types():
        grammar, pretrained = agents.load_agent(room, "grammar"), agents.load_agent(room)
        warm_up, *outlines = rlss_env.sample_outlines(room, count + 1, seed=1)
        timed(grammar, warm_up), timed(pretrained, warm_up)
        runs = [(*timed(grammar, outline), timed(pretrained, outline)[0]) for outline in outlines]
        times = [ms for ms, result, _ in runs if result.room]
        samples = statistics.mean(result.attempts for _, result, _ in runs if result.room)
        median, high = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        mean, peer = statistics.mean(run[0] for run in runs), statistics.median(run[2] for run in runs)
        print(
            f"| {room} | {len(times)} | {samples:.1f} | {median:.0f} | {high:.0f} | {mean:.0f} | {median / peer:.0f} |"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
