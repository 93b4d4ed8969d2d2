"""CP-SAT on an instance: for proofs, for hard feasibility, and for a few events at a time."""

from collections.abc import Collection

from ortools.sat.python import cp_model

from cbtso.core.control import Control
from cbtso.core.cores import usable_cores
from cbtso.pesp.instance import Answer, Instance


def plain_cp_sat(
    instance: Instance,
    control: Control,
    *,
    hint: list[int] | None = None,
    free: Collection[int] | None = None,
    minimise: bool = True,
) -> Answer:
    """One offset for each activity. Events that are not `free` keep the times of the hint."""
    model, period = cp_model.CpModel(), instance.period
    moving = range(instance.events) if free is None else free
    variables = {event: model.new_int_var(0, period - 1, "") for event in moving}
    start = hint or [0] * instance.events
    costs = []
    for source, target, lower, upper, weight in instance.activities:
        if source in variables or target in variables:
            slack = model.new_int_var(0, min(upper - lower, period - 1), "")
            offset = model.new_int_var(0, 2, "")
            tension = variables.get(target, start[target]) - variables.get(source, start[source])
            model.add(tension + period * offset == lower % period + slack)
            costs.append(weight * slack)
            if hint:
                turns, spare = divmod(hint[target] - hint[source] - lower % period, period)
                model.add_hint(slack, min(spare, upper - lower))
                model.add_hint(offset, -turns)
    for event, variable in variables.items() if hint else ():
        model.add_hint(variable, start[event])
    if minimise:
        model.minimize(sum(costs))
    status, solver = _solve(model, control, presolve=True)
    if status == cp_model.INFEASIBLE:
        status, solver = _solve(model, control, presolve=False)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer("infeasible" if status == cp_model.INFEASIBLE and free is None else "unknown")
    times = [solver.value(variables.get(event, time)) for event, time in enumerate(start)]
    proven = status == cp_model.OPTIMAL and minimise and free is None
    return Answer("optimal" if proven else "feasible", times)


def _solve(
    model: cp_model.CpModel, control: Control, *, presolve: bool
) -> tuple[cp_model.CpSolverStatus, cp_model.CpSolver]:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = usable_cores()
    solver.parameters.max_time_in_seconds = control.remaining
    solver.parameters.cp_model_presolve = presolve
    solver.parameters.catch_sigint_signal = False
    with control.stoppable(solver.stop_search):
        return solver.solve(model), solver
