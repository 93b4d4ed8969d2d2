"""A timetable in operation: how delays spread through it, and what to do about them."""
