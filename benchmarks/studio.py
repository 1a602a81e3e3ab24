"""Time the studio's answers for a flat of six rooms, over HTTP, once it is warm.

    python benchmarks/studio.py

The peer for a drag is the least that the server can do: serving its icon.
"""

import http.client
import json
import queue
import tempfile
import threading
import time
from pathlib import Path
from random import Random
from statistics import median, quantiles
from typing import Any
from urllib.parse import urlsplit

import rlss_studio

FLAT = Path(__file__).parent.parent / "examples" / "flat.json"


def main() -> None:
    addresses: queue.Queue[str] = queue.Queue()
    with tempfile.TemporaryDirectory() as folder:
        options = {"out": Path(folder, "work.json"), "browser": False, "on_ready": lambda url, _: addresses.put(url)}
        threading.Thread(target=rlss_studio.serve, args=(FLAT,), kwargs=options, daemon=True).start()
        address, state = urlsplit(addresses.get()), {"revision": 0, "pieces": list[Any]()}
        connection = http.client.HTTPConnection(address.netloc)

        def timed(path: str, body: str | None = None) -> tuple[float, bytes]:
            began = time.perf_counter()
            connection.request("POST" if body else "GET", address.path + path, body and body.encode())
            content = connection.getresponse().read()
            return time.perf_counter() - began, content

        def do(command: str, **arguments: Any) -> float:
            request = {"command": command, "revision": state["revision"], "arguments": arguments}
            seconds, content = timed("do", json.dumps(request))
            state.update((answer := json.loads(content)).get("state", {}))
            assert "error" not in answer, answer
            return seconds

        layouts = [do("furnish", seed=seed) for seed in range(11)][1:]
        do("choose", index=0)
        rng, drags = Random(0), []
        pieces: Any = state["pieces"]
        for piece in rng.choices([each for each in pieces if each["size"][0] * each["size"][1] > 0.15], k=200):
            center = [each + rng.uniform(-0.7, 0.7) for each in piece["center"]]
            drags.append(do("check", id=piece["id"], center=center, yaw=piece["yaw"], together=True))
        icon = median(timed("icon.svg")[0] for _ in range(50))
    print(f"Four alternatives: {median(layouts):.2f} s at the median, and at most {max(layouts):.2f} s.")
    print(
        f"A drag is checked in {1000 * median(drags):.0f} ms, and 95 % in {1000 * quantiles(drags, n=20)[-1]:.0f} ms."
    )
    print(f"The icon takes {1000 * icon:.1f} ms.")


if __name__ == "__main__":
    main()
