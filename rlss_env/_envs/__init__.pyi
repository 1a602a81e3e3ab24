from .driver import RENDER_MODES as RENDER_MODES, Driver as Driver
from .rooms import RoomDriver as RoomDriver
from .single import RoomEnv as RoomEnv, SingleEnv as SingleEnv
from .vector import BatchEnv as BatchEnv, RoomVectorEnv as RoomVectorEnv
