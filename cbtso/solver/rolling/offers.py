"""Filling a frame's model with slots."""

from cbtso.solver.day.exact import add_round_trips
from cbtso.solver.parameters import Scope
from cbtso.solver.rolling.draft import Draft, Frame
from cbtso.solver.rolling.empty_slots import EmptySlots
from cbtso.solver.rolling.frames import FrameModel
from cbtso.solver.rolling.passenger_slots import PassengerSlots


def frame_model(draft: Draft, frame: Frame, scope: Scope) -> FrameModel:
    """Build the model with its free slots and the fixed trains near them. No rule is stated yet."""
    model = FrameModel(draft, frame, scope)
    for service in draft.component.services:
        PassengerSlots(model).offer(service)
    waiting = [slot for slot in draft.component.all_slots if slot not in draft.fixed]
    due = [x for x in waiting if draft.tentative.get(x, (x.nominal,))[0] < frame.end]
    add_round_trips(model, due, periodic=scope.repeats)
    model.hint |= {x: entry for x, entry in (draft.old | draft.tentative).items() if not x.single}
    for circulation in draft.circulations:
        EmptySlots(model).offer(circulation, waiting)
    model.add_fixed_trains()
    return model
