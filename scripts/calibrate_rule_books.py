"""Write what `rlss calibrate` finds into the rule books of an edition, keeping their layout and comments.

python scripts/calibrate_rule_books.py furnished-by-people.json EDITION

A released edition is frozen, so this is for one that is being prepared.
"""

import re
import sys
from pathlib import Path

from rlss_env._formats.rooms.reading import read_rooms
from rlss_env._mdp.scoring import calibrate
from substructures import read_rule_book
from substructures._catalogs import edition_folder

# Only rule books with this line are measured. The others state their figures.
MARK = "# Measured by scripts/calibrate_rule_books.py, as is the threshold.\n"


def main(source: Path, edition: int) -> None:
    rooms = read_rooms(source)
    for path in sorted(edition_folder(edition).glob("*.toml")):
        head, marked, _ = path.read_text(encoding="utf-8").partition(MARK)
        book = calibrate(read_rule_book(path), rooms, source) if marked else None
        if book and book.people:
            threshold = f"threshold = {{ score = {book.threshold.score}, area = {book.threshold.area},"
            lines = [
                f"[people]\nrooms = {book.people.rooms}\n\n[people.usual]",
                *(f"{name} = {list(shares)}" for name, shares in book.people.usual.items()),
                "\n[people.furniture]",
                *(f"{kind} = {count}" for kind, count in book.people.furniture.items()),
            ]
            text = re.sub(r"(?m)^threshold = [^,]*,[^,]*,", threshold, head) + MARK + "\n".join(lines) + "\n"
            path.write_text(text, encoding="utf-8")
            print(path.name, threshold)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
