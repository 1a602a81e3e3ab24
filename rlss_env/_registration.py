"""The ids that `gymnasium.make` and `gymnasium.make_vec` know."""

import gymnasium

import substructures


def register_environments() -> None:
    for room_type in substructures.room_types():
        _register(room_type.title().replace("_", ""), "Room", room=room_type)
    _register("Blocks", "Blocks")


def _register(name: str, prefix: str, **options: str) -> None:
    gymnasium.register(
        f"RLSS/{name}-v0",
        entry_point=f"rlss_env:{prefix}Env",
        vector_entry_point=f"rlss_env:{prefix}VectorEnv",
        kwargs=options,
        # Without Gymnasium's wrappers, `action_masks` stays in reach on what `make` returns.
        order_enforce=False,
        disable_env_checker=True,
    )
