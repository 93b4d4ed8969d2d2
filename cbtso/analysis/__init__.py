"""What a network or a finished timetable can be asked: capacity, stability and differences."""
