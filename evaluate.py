"""The same as `rlss evaluate`."""

import sys

from rlss_cli import main

if __name__ == "__main__":
    raise SystemExit(main(["evaluate", *sys.argv[1:]]))
