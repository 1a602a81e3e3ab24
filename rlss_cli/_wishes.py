"""The options that say what a room should hold."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from cyclopts import Parameter

if TYPE_CHECKING:
    from rlss_env import Brief
    from substructures import RuleBook


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Counts:
    """
    Attributes:
        require: What must be there, such as `desk,armchair:2`. In a house, over all its rooms.
        exclude: What must not, such as `plant,tv`.
    """

    require: list[str] | None = None
    exclude: list[str] | None = None

    def read(self, rules: "RuleBook | None" = None) -> "Brief":
        from rlss_env import make_brief

        return make_brief(require=self.require or (), exclude=self.exclude or (), categories=_categories(rules))


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Wishes(Counts):
    """
    Attributes:
        brief: A TOML file of counts, exclusions, relations and a density.
        density: How full the room should be.
    """

    brief: Path | None = None
    density: Literal["sparse", "normal", "full"] | None = None

    def read(self, rules: "RuleBook | None" = None) -> "Brief":
        from msgspec.structs import replace

        from rlss_env._formats import merged, read_brief

        wishes = super().read(rules)
        if self.brief is not None:
            wishes = merged(read_brief(self.brief, categories=_categories(rules)), wishes)
        return replace(wishes, density=self.density or wishes.density)


def kept_names(keep: list[str], rules: "RuleBook | None") -> list[str] | None:
    """None for `all`."""
    from substructures import InputError

    if [name.strip().lower() for name in keep] == ["all"]:
        return None
    try:
        return [exclusion.name for exclusion in Counts(exclude=keep).read(rules).exclusions]
    except InputError as error:
        raise InputError(f"keep: {str(error).removeprefix('exclude: ')}") from None


def _categories(rules: "RuleBook | None") -> dict | None:
    from substructures._rules import catalog_of

    return None if rules is None else catalog_of(rules, "full").categories


NO_COUNTS, NO_WISHES = Counts(), Wishes()
