"""The optimizer. `models/formulation.md` gives its mathematics and the order of its steps."""

from cbtso.model.optimiser import optimise

__all__ = ["optimise"]
