"""The placement kernel: the only implementation of the placement rules, compiled by Numba.

The modules share these terms.

- Site: a room's outline, packed into tables in the kernel's coordinates.
- Run: a straight segment of wall that furniture can back onto.
- Zone: a box of floor that must stay free, such as a door's swing or a piece's clearance.
- Walker: the disc that must be able to reach every target. A target is the floor before an entry (a door or an open
  edge), or before a side that a piece is used from.
- Slot: a place for one child at a parent piece, such as the second nightstand of a bed.
- Candidates: the assets of one category that an episode may use, largest first.
- Draft, stage, commit: the three steps of placing. A drafted piece is written into the first unused record. A staged
  piece has passed the collision checks and can still be taken back. A committed piece is permanent.
- Witness: the pieces that an action could place, kept as proof that the action is legal.
- Cursor: the position that a search for an anchor has reached, from which it can resume.
- Shadow, stretch, spot: a shadow is an obstacle projected onto a run. A stretch is a free interval between shadows. A
  spot is a position in a stretch at which an anchor is tried.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
