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


class Session:
    """A studio that serves this file until the process ends, and a connection to it."""

    def __init__(self, home: Path = FLAT) -> None:
        addresses, self._folder = queue.Queue[str](), tempfile.TemporaryDirectory()
        out = Path(self._folder.name, "work.json")
        options = {"out": out, "browser": False, "on_ready": lambda url, _: addresses.put(url)}
        threading.Thread(target=rlss_studio.serve, args=(home,), kwargs=options, daemon=True).start()
        self._address, self._rng = urlsplit(addresses.get()), Random(0)
        self._connection = http.client.HTTPConnection(self._address.netloc)
        self._state: dict[str, Any] = json.loads(self.timed("state")[1])["state"]

    def timed(self, path: str, body: str | None = None) -> tuple[float, bytes]:
        began = time.perf_counter()
        self._connection.request("POST" if body else "GET", self._address.path + path, body and body.encode())
        content = self._connection.getresponse().read()
        return time.perf_counter() - began, content

    def do(self, command: str, **arguments: Any) -> float:
        request = {"command": command, "revision": self._state["revision"], "arguments": arguments}
        seconds, content = self.timed("do", json.dumps(request))
        self._state.update((answer := json.loads(content)).get("state", {}))
        assert "error" not in answer, answer
        return seconds

    def furnished(self) -> "Session":
        self.do("furnish", seed=0)
        self.do("choose", index=0)
        return self

    def drag(self) -> float:
        """The seconds that it takes to check a piece of furniture in a place near its own."""
        piece = self._rng.choice([each for each in self._state["pieces"] if each["size"][0] * each["size"][1] > 0.15])
        center = [each + self._rng.uniform(-0.7, 0.7) for each in piece["center"]]
        return self.do("check", id=piece["id"], center=center, yaw=piece["yaw"], together=True)

    def icon(self) -> float:
        return self.timed("icon.svg")[0]


def main() -> None:
    session = Session().furnished()
    drags, icon = [session.drag() for _ in range(200)], median(session.icon() for _ in range(50))
    layouts = [session.do("furnish", seed=seed) for seed in range(1, 11)]
    print(f"Four alternatives: {median(layouts):.2f} s at the median, and at most {max(layouts):.2f} s.")
    print(
        f"A drag is checked in {1000 * median(drags):.0f} ms, and 95 % in {1000 * quantiles(drags, n=20)[-1]:.0f} ms."
    )
    print(f"The icon takes {1000 * icon:.1f} ms.")


if __name__ == "__main__":
    main()
