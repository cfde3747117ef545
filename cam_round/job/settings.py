"""The checked options of a job. Each is declared in a file under `job/options/groups`."""

from __future__ import annotations

from dataclasses import dataclass

from cam_round.job.machines import machine_named
from cam_round.job.materials import material_named
from cam_round.job.options.declaration import Unset
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions, Provenance
from cam_round.job.options.merge import merge_cuts
from cam_round.job.options.nesting_checks import check_nesting
from cam_round.job.options.setup_checks import check_setup
from cam_round.job.options.tables import TABLE_READERS


@dataclass(frozen=True, kw_only=True)
class Settings(JobOptions):
    """There is one field for each job option. None stands for a default that follows from others.

    Lengths are millimetres, and feeds are millimetres a minute. Values that make no sense, alone
    or together, raise SettingsError.
    """

    def __post_init__(self, provenance: Provenance) -> None:
        super().__post_init__(provenance)
        for key, option in JOB_OPTIONS.items():
            object.__setattr__(self, key, option.check(getattr(self, key)))
        for key, read in TABLE_READERS.items():
            object.__setattr__(self, key, read(getattr(self, key), "mm"))
        post = machine_named(self.machine, self.machines).post
        if post and isinstance(self.post, Unset):
            object.__setattr__(self, "post", post)
        check_nesting(self)
        if self.material:
            material_named(self.material, self.materials)
        check_setup(self)
        merge_cuts(self)
