"""Railway timetables, optimised and audited. Everything loads on first use."""

from importlib import import_module
from typing import TYPE_CHECKING

from cbtso.core.errors import InputError

__all__ = ["InputError", "check", "load", "solve", "sweep"]

if TYPE_CHECKING:
    from cbtso.api import check, load, solve
    from cbtso.planning.sweep.run import sweep
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'cbtso' has no attribute {name!r}")
        return getattr(
            import_module(".planning.sweep.run" if name == "sweep" else ".api", "cbtso"), name
        )

    def __dir__() -> list[str]:
        return __all__
