"""Unbalance from readings that have no angles, as the standards define it."""

from typing import Any

from symfort.api.samples import as_samples, is_sampled
from symfort.support.errors import InputError, KindError


def readings(given: Any, argument: str) -> Any:
    """Three rows of positive numbers. A gap may be NaN, and a dead phase 0, among many samples."""
    complaint = f"{argument}: must be three real numbers, or three arrays of them"
    try:
        rows = as_samples(given, argument) if is_sampled(given) or hasattr(given, "shape") else None
    except KindError:
        rows = None
    if rows is None or len(rows) != 3 or rows.imag.any():
        raise InputError(f"{complaint}, but got {given!r:.80}")
    if (rows.real < 0).any() or (rows.ndim == 1 and not 0 < rows.real.sum() < float("inf")):
        raise InputError(f"{argument}: must be positive, but got {given!r:.80}")
    return rows.real


def largest_deviation(rows: Any) -> Any:
    """From the mean, over the mean."""
    import numpy

    with numpy.errstate(all="ignore"):
        return abs(rows - rows.mean(0)).max(0) / rows.mean(0)


def closed_triangles(rows: Any) -> list[Any]:
    """Line voltages with these moduli, for many samples. Those that cannot close give NaN."""
    import numpy

    first, second, third = rows
    with numpy.errstate(all="ignore"):
        along = (third**2 - first**2 - second**2) / (2 * first)
        following = along - 1j * numpy.sqrt(second**2 - along**2)
    return [first, following, -first - following]
