"""Every file that cbtso writes, and the timetables and feeds that it reads."""
