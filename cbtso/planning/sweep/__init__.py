"""Scenarios side by side: what changed between two timetables, and a grid of what-ifs."""
