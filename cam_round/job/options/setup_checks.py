"""The checks on the options of the setup that depend on one another."""

from __future__ import annotations

from cam_round.errors import SettingsError, bad_setting
from cam_round.job.options.job_options import JobOptions


def check_setup(job: JobOptions) -> None:
    """Raise SettingsError unless the options of the setup fit one another."""
    for is_faulty, message in (
        (
            job.z_zero == "bottom" and not job.thickness,
            "--z-zero bottom needs --thickness, to know how high the stock's top is.",
        ),
        (
            job.breakthrough and not job.thickness,
            "--breakthrough needs --thickness, to know where the underside is.",
        ),
        (
            job.side == "bottom" and not (job.stock or job.sheet),
            "--side bottom needs --stock, since the stock is turned over about its centre line.",
        ),
        (
            job.clamp_layers and not job.clamp_height,
            "--clamp-layer needs --clamp-height, which is how far they stand above the stock.",
        ),
        (
            job.sheet and not job.nest and job.origin != "drawing",
            "--sheet puts X0 Y0 at the sheet's lower left corner. Leave out --origin.",
        ),
        (
            job.start_at and job.stop_after and job.start_at > job.stop_after,
            f"--start-at {job.start_at} comes after --stop-after {job.stop_after}. Swap them.",
        ),
        (
            job.sheet == "all" and (job.start_at or job.stop_after),
            "each sheet numbers its own operations, so --start-at and --stop-after need one "
            "sheet. Give --sheet its number.",
        ),
    ):
        if is_faulty:
            raise bad_setting(message)
    if job.stock_corner and not job.stock:
        raise SettingsError("unused-option", "--stock-corner does nothing without --stock.")
    if "clamp_height" in job.given.flags and not job.clamp_layers:
        raise SettingsError("unused-option", "--clamp-height does nothing without --clamp-layer.")
