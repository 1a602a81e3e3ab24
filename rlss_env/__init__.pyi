from ._envs.single import RoomEnv as RoomEnv
from ._envs.task import sample_outlines as sample_outlines
from ._envs.vector import RoomVectorEnv as RoomVectorEnv
from ._formats.rooms_file import read_outlines as read_outlines
from ._scene.outline import make_outline as make_outline
from ._scene.types import Outline as Outline
from ._scene.types import Piece as Piece
from ._scene.types import Room as Room
