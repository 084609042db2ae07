"""`load`: the system that a problem file defines."""

from __future__ import annotations

import os

from symlti.hints import PeriodLike
from symlti.scripts.problems import read_file
from symlti.scripts.selection import Problem
from symlti.systems.building import ss, tf
from symlti.systems.models import StateSpace, TransferFunction


def system_of(problem: Problem) -> StateSpace | TransferFunction:
    """Return the system that a problem defines."""
    if problem.A is None:
        return tf(problem.G, dt=problem.dt, assume=problem.assuming)
    return ss(problem.A, problem.B, problem.C, problem.D, problem.dt, assume=problem.assuming)


def load(
    path: str | os.PathLike[str], name: str | None = None, *, dt: PeriodLike | None = None
) -> StateSpace | TransferFunction:
    """Return the system that a problem file defines: a MATLAB script that sets A, B, C, D or G.

    Parameters
    ----------
    path : str or path
    name : str, optional
        The variable that holds the system, where the file has several.
    dt : 0, True or a period, optional
        The time base, where the file leaves it in doubt.

    Raises
    ------
    InputError
        If the file cannot be read. The message names the line and column.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import symlti as lt
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "cart.m")
    ...     _ = path.write_text("syms m positive; A = [0 1; 0 0]; B = [0; 1/m];")
    ...     lt.is_controllable(lt.load(path))
    always controllable, assuming m > 0
    """
    return system_of(read_file(path, name, dt))
