"""Starting the server."""

import contextlib
import importlib.util
import secrets
import shlex
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

from rlss import InputError

_NEEDED = ("starlette", "uvicorn", "pypdfium2")
_HOST, _LAST_PORT = "127.0.0.1", 65535


def serve(
    path: str | Path | None = None,
    *,
    out: str | Path | None = None,
    port: int = 0,
    browser: bool = True,
    on_ready: Callable[[str, Path], None] | None = None,
) -> None:
    """Run the studio until Ctrl-C, as `rlss studio` does. Only this computer can reach it.

    Args:
        path: A file to start from: any that `rlss.load` reads, a picture or a PDF. It is not changed.
        out: The scene file that the work is saved to as it goes. If it exists, the work goes on from there. The default
            is `NAME.studio.json` beside `path`, or `home.studio.json` in the current folder.
        port: The port to listen on. With 0, a free one is chosen.
        browser: Open the page in the browser.
        on_ready: Called with the page's address, which holds a secret, and with the scene file.

    Raises:
        InputError: The extra `studio` is missing, a file cannot be read, or the port is taken.
    """
    if not all(map(importlib.util.find_spec, _NEEDED)):
        command = f'{shlex.quote(sys.executable)} -m pip install "rlss[studio]"'
        raise InputError(f"The studio needs the extra studio. Run: {command}")
    import uvicorn

    from rlss_studio._app import application
    from rlss_studio._furnishing import warm_up
    from rlss_studio._work import Work

    with _listening(port) as listener, Work(Path(path) if path else None, Path(out) if out else None) as work:
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        address = f"http://{_HOST}:{port}/{token}/"
        config = uvicorn.Config(application(work, token, port), log_level="error", lifespan="off", ws="none")
        threading.Thread(target=warm_up, daemon=True).start()
        if on_ready:
            on_ready(address, work.file)
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= _LAST_PORT:
        raise InputError(f"--port is {port}. Give a number up to {_LAST_PORT}, or leave it out.")
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        raise InputError(f"Cannot listen on port {port}: {error.strerror}. Choose another --port.") from None
    # Without this, each answer to a drag waits 40 ms for the browser to acknowledge its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
