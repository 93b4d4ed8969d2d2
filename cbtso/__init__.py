"""Railway timetables, optimised and audited. Solvers and readers load on first use."""

from cbtso.api import check, load, solve
from cbtso.compare.sweep import sweep
from cbtso.errors import InputError

__all__ = ["InputError", "check", "load", "solve", "sweep"]
