"""`report.html`: a day as one page that needs no network."""

from cbtso.io.report.page import render
from cbtso.io.report.sections import Chart, Section, Series, Table

__all__ = ["Chart", "Section", "Series", "Table", "render"]
