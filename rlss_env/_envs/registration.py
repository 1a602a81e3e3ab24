"""The ids that `gymnasium.make` and `gymnasium.make_vec` know."""

import gymnasium

import substructures


def register_environments() -> None:
    for room_type in substructures.room_types():
        gymnasium.register(
            f"RLSS/{room_type.title().replace('_', '')}-v0",
            entry_point="rlss_env:RoomEnv",
            vector_entry_point="rlss_env:RoomVectorEnv",
            kwargs={"room": room_type},
            # Without Gymnasium's wrappers, `action_masks` stays in reach on what `make` returns.
            order_enforce=False,
            disable_env_checker=True,
        )
