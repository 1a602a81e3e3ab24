from ._threshold import fit_threshold as fit_threshold
from ._tiered import Facts as Facts, Reward as Reward, TieredReward as TieredReward, Verdict as Verdict
