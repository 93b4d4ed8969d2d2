"""Periodic event scheduling: event-activity networks and their search. No railway terms."""
