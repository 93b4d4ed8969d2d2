"""`report.html`: a day as one page that needs no network."""

from cbtso.report.page import render
from cbtso.report.sections import Chart, Section, Series, Table

__all__ = ["Chart", "Section", "Series", "Table", "render"]
