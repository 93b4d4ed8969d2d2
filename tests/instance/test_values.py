from fractions import Fraction

import pytest

from cbtso.instance.values import BadValue, clock_time, duration, length, share, speed


@pytest.mark.parametrize(
    ("reader", "typed", "value"),
    [
        (duration, "90s", 90),
        (duration, "1.5 min", 90),
        (duration, "1min 30s", 90),
        (duration, "0:01:30", 90),
        (duration, "2h", 7200),
        (duration, "0", 0),
        (duration, "2.5s", 3),
        (clock_time, "5:00", 18000),
        (clock_time, "17:00:30", 61230),
        (clock_time, "5:00 PM", 61200),
        (clock_time, "12:10 AM", 600),
        (clock_time, "12:00 pm", 43200),
        (clock_time, "25:10", 90600),
        (length, "1.26 km", 1260),
        (length, "1260m", 1260),
        (speed, "30 km/h", Fraction(25, 3)),
        (speed, "8.3 m/s", Fraction(83, 10)),
        (speed, "20 mph", Fraction("8.9408")),
        (share, "20%", Fraction(1, 5)),
    ],
)
def test_spellings(reader, typed, value):
    assert reader(typed) == value


@pytest.mark.parametrize(
    ("reader", "typed", "cause"),
    [
        (duration, "90", "no unit"),
        (duration, "1:30", "could be hours and minutes"),
        (duration, "5m", "not a duration"),
        (duration, "-5s", "negative"),
        (duration, "999h", "longer than a week"),
        (duration, ["5s"], "one value"),
        (clock_time, "7", "not a clock time"),
        (clock_time, "7:60", "not a clock time"),
        (clock_time, "17:00 PM", "not a clock time"),
        (length, "1260", "no unit"),
        (speed, "30 kg", "not a speed"),
        (share, "0.2", "no unit"),
    ],
)
def test_refusals(reader, typed, cause):
    with pytest.raises(BadValue, match=cause):
        reader(typed)
