"""Timetables as files: CSV, JSON and the workbook."""
