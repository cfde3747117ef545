"""All groups of options as one frozen value, with the facts that follow from several options."""

from __future__ import annotations

from dataclasses import InitVar, dataclass
from typing import NamedTuple

from cam_round.job.options.declaration import Unset
from cam_round.job.options.declared import DECLARED, DeclaredOptions

UNIT_ROUNDING = 1 + 1e-12  # Converting units must not turn a tie into an excess.


class Provenance(NamedTuple):
    """This is what the command knows of how the options were given. It changes no program."""

    flags: frozenset[str] = frozenset()  # the keys of the options that were given as flags
    has_empty_layer_list: bool = False


_NOT_KNOWN = Provenance()


@dataclass(frozen=True, kw_only=True)
class JobOptions(DeclaredOptions):
    """This holds a value for every option, for a whole job or for one cut. It checks none."""

    # This is no option, so it is no field. `dataclasses.replace` keeps it all the same.
    provenance: InitVar[Provenance] = _NOT_KNOWN

    def __post_init__(self, provenance: Provenance) -> None:
        object.__setattr__(self, "provenance", provenance)

    @property
    def given(self) -> Provenance:
        """Return what is known of how the options were given."""
        provenance: Provenance = vars(self)["provenance"]
        return provenance

    @property
    def lists_operations(self) -> bool:
        """Return whether the operations come from a list or from layers' names, not from flags."""
        return bool(self.operations or self.by_layer)

    @property
    def follows_walls(self) -> bool:
        """Return whether the side of the tool cuts along the drawn loops."""
        return self.cut in ("pocket", "part")

    @property
    def may_clear(self) -> bool:
        """Return whether a floor or a slug may be cleared."""
        is_inlay = self.inlay != "none" and self.cut == "pocket"
        return self.clear or self.adaptive or self.slugs != "leave" or is_inlay

    @property
    def defaults_to_through(self) -> bool:
        """Return whether this kind of cut goes through the stock unless it is given a depth."""
        return self.cut in ("part", "drill")

    @property
    def depth_in_force(self) -> float:
        """Return the depth, which is the stock's thickness for a cut that defaults to through."""
        if self.defaults_to_through and self.thickness and isinstance(self.depth, Unset):
            return self.thickness
        return self.depth

    @property
    def underside(self) -> float:
        """Return how far down the stock ends. Without a thickness, it is taken to be the depth."""
        return self.thickness or self.depth

    @property
    def depth_of_cut(self) -> float:
        """Return the depth, with the breakthrough of a cut that goes through."""
        if self.breakthrough and self.goes_through:
            return max(self.depth, self.underside + self.breakthrough)
        return self.depth

    @property
    def goes_through(self) -> bool:
        """Return whether the cut reaches the underside. Without a thickness, only a part does."""
        if self.cut == "vcarve":
            return False  # One that would is refused.
        if self.thickness:
            return self.depth_in_force * UNIT_ROUNDING >= self.thickness
        return self.cut == "part"


JOB_OPTIONS = DECLARED
