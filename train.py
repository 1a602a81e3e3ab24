"""The same as `rlss train`."""

import sys

from rlss_cli import main

if __name__ == "__main__":
    raise SystemExit(main(["train", *sys.argv[1:]]))
