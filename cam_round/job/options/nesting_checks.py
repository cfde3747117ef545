"""The checks on the options of nesting that depend on others."""

from __future__ import annotations

from cam_round.errors import SettingsError, bad_setting
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions

ONLY_FOR_NESTS = ("copies", "spacing", "margin", "rotations")


def check_nesting(job: JobOptions) -> None:
    """Raise SettingsError unless the options of nesting fit the others."""
    flags = job.given.flags
    if not job.nest:
        for key in ONLY_FOR_NESTS:
            if key in flags or getattr(job, key) != JOB_OPTIONS[key].default:
                raise SettingsError("unused-option", f"--{key} does nothing without --nest.")
        return
    for is_faulty, message in (
        (not job.stock, "--nest needs the size of the sheets. Give --stock, as in 2440x1220."),
        (
            not job.lists_operations and job.cut != "part",
            "--nest lays out parts that are cut out. Give --cut part or --by-layer, or list the "
            "operations in the config file.",
        ),
        (
            # A config file may hold an origin for the runs that make no nest.
            "origin" in flags and job.origin != "drawing",
            "--nest places each part itself, so it takes no --origin. To move X0 Y0, give "
            "--stock-corner.",
        ),
        (
            job.clamp_layers,
            "--nest moves the parts away from the clamps that are drawn beside them, so it takes "
            "no --clamp-layer. List the clamps in the config file.",
        ),
        (
            (job.start_at or job.stop_after) and not isinstance(job.sheet, int),
            "each sheet numbers its own operations, so --start-at and --stop-after need one "
            "sheet. Give --sheet its number.",
        ),
    ):
        if is_faulty:
            raise bad_setting(message)
