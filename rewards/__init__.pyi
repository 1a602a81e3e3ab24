from ._threshold import fit_threshold as fit_threshold
from ._tiered import Facts as Facts
from ._tiered import Reward as Reward
from ._tiered import TieredReward as TieredReward
from ._tiered import Verdict as Verdict
