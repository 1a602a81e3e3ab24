"""`rlss studio`"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rlss_cli._console import DONE, plain, say


def studio(
    source: Path | None = None,
    /,
    *,
    out: Path | None = None,
    port: int = 0,
    browser: Annotated[bool, Parameter(negative="--no-browser")] = True,
) -> int:
    """Draw, furnish, edit and print a home in the browser. This needs the extra `studio`.

    Args:
        source: A picture or a PDF to trace, or any plan or house that RLSS reads. It is not changed.
        out: The scene file that your work is saved to, and goes on from. The default is `NAME.studio.json` beside
            the source, or `home.studio.json`.
        port: The port on this computer. By default a free one is chosen.
        browser: Open the page in your browser.
    """
    import rlss_studio

    def announce(address: str, file: Path) -> None:
        print(plain(address), flush=True)
        say(f"The studio is at that address, and saves your work to {file}. Press Ctrl-C to stop it.")

    rlss_studio.serve(source, out=out, port=port, browser=browser, on_ready=announce)
    return DONE
