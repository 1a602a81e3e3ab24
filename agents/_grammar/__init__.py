"""The stochastic scene grammar of Jiang et al. (2018): an attributed spatial And-Or graph.

As in the paper, an Or-node chooses one alternative, a Set-node chooses how many copies there are, and a terminal is one
piece. An address is the support that a supported object rests on. The modules also share these terms.

- Leader, member: in a functional group, each member is positioned relative to its leader, as a nightstand is to a bed.
- Sector: the side of its leader that a member is on: front, back or beside.
- Essential piece: a tree's first piece from one of the rule book's groups of important objects.
- Core: a piece with no leader that has members or is essential.
- Item: a terminal, packed for the compiled Markov chain.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
