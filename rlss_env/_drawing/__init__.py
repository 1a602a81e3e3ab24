"""Plans, contact sheets and episodes, drawn with pygame."""

import os

# pygame greets on standard output when imported, which would spoil a command's JSON.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
