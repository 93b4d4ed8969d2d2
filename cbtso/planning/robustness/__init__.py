"""Placing a budget of extra travel time where late trains can use it."""
