"""Fitting the critic of likeness: a logistic regression on rounded traits, which tells people's rooms from ours."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from rewards._critic import BINS, COVER_STEP, TRAITS, Critic
from rewards._guidelines import Kind
from rlss_env._design import DesignTask, as_designed, groups, measured
from rlss_env._kernel import NONE
from rlss_env._scene import Room
from substructures._catalogs import room_record

# The inverse strength of the pull towards zero. People's rooms are few, so it is strong.
_LOOSENESS = 0.08
_DIGITS, _FOLDS = 3, 5


def _features(task: DesignTask, rooms: Sequence[Room]) -> Iterator[Counter[str]]:
    """How often each weight of a critic counts in each room. A weight's name is its path in the critic."""
    designs = (design for batch in measured(task, list(map(as_designed, rooms))) for design in batch.designs)
    for room, design in zip(rooms, designs, strict=True):
        purpose = room_record(room.outline.room_type).purpose
        cover = min(int(design["covered"] / room.outline.area / COVER_STEP + 0.5), BINS - 1)
        names = [f"cover {purpose} {cover}"]
        for thing in design["things"][: design["count"]]:
            if thing["group"] != NONE and (thing["is_solid"] or thing["kind"] in (Kind.HOB, Kind.SINK)):
                group = groups()[thing["group"]]
                names.append(f"counts {purpose} {group} {min(thing['rank'], BINS - 1)}")
                names += [
                    f"pieces {group} {trait} {value}" for trait, value in zip(TRAITS, thing["traits"], strict=True)
                ]
        yield Counter(names)


def _fitted(rows: Any, is_peoples: np.ndarray) -> LogisticRegression:
    weights = np.where(is_peoples, 1.0, is_peoples.sum() / (~is_peoples).sum())
    # scikit-learn 1.10 replaces C with its inverse, alpha.
    pull = {"alpha": 1 / _LOOSENESS} if "alpha" in LogisticRegression().get_params() else {"C": _LOOSENESS}
    return LogisticRegression(**pull, max_iter=1000).fit(rows, is_peoples, weights)


def held_out_accuracy(people: Sequence[tuple[Room, str]], ours: Sequence[tuple[Room, str]]) -> float:
    """The balanced accuracy of critics on groups that they were not fitted to. Each room comes with its group.

    There must be two groups or more, and each must have rooms on both sides.
    """
    rooms, names = zip(*people, *ours, strict=True)
    rows, is_peoples = (
        DictVectorizer().fit_transform(_features(DesignTask(), rooms)),
        np.arange(len(rooms)) < len(people),
    )
    folds, is_right = np.unique(names, return_inverse=True)[1] % _FOLDS, np.zeros(len(rooms), bool)
    for unseen in (folds == fold for fold in np.unique(folds)):
        is_right[unseen] = _fitted(rows[~unseen], is_peoples[~unseen]).predict(rows[unseen]) == is_peoples[unseen]
    return float(is_right[is_peoples].mean() + is_right[~is_peoples].mean()) / 2


def critic_from(people: Sequence[Room], ours: Sequence[Room]) -> Critic:
    """Both sides weigh the same in all, however many rooms they have."""
    names = DictVectorizer()
    rows = names.fit_transform(_features(DesignTask(), [*people, *ours]))
    model = _fitted(rows, np.arange(rows.shape[0]) < len(people))
    tables: dict[tuple[str, ...], list[float]] = defaultdict(lambda: [0.0] * BINS)
    for name, weight in zip(names.get_feature_names_out(), model.coef_[0].tolist(), strict=True):
        *path, position = name.split()
        tables[tuple(path)][int(position)] = round(weight, _DIGITS)
    nested: dict[str, Any] = {"pieces": {}, "counts": {}, "cover": {}}
    for (part, *outer, last), table in tables.items():
        (nested[part].setdefault(outer[0], {}) if outer else nested[part])[last] = tuple(table)
    return Critic(1, round(float(model.intercept_[0]), _DIGITS), **nested)
