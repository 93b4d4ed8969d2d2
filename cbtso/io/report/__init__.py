"""`report.html`: a day as one page that needs no network."""

from cbtso.io.report.page import render
from cbtso.io.report.sections import Chart, ChartSeries, ReportSection, ReportTable

__all__ = ["Chart", "ChartSeries", "ReportSection", "ReportTable", "render"]
