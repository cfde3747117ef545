"""The tables of a job, such as its named tools. They have no flags."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import field
from typing import Any

from cam_round.job.options.declaration import option_group


class Table(Mapping[str, Any]):
    """A table is a mapping that cannot change, so settings that hold one can be hashed."""

    def __init__(self, items: Mapping[str, Any] | None = None) -> None:
        self._items = dict(items or {})

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


@option_group
class JobTables:
    """Each of these is written as in the config file, and has a reader in `TABLE_READERS`."""

    tools: Mapping[str, Mapping[str, Any]] = field(default_factory=Table)
    operations: Sequence[Mapping[str, Any]] = ()
    machines: Mapping[str, Mapping[str, Any]] = field(default_factory=Table)
    materials: Mapping[str, Mapping[str, Any]] = field(default_factory=Table)
    clamps: Sequence[Mapping[str, Any]] = ()
