"""Rebuild a folder's report from its tables."""

from pathlib import Path

from edgetrace.report_page import write_report
from edgetrace.results import Result, load_result


def report(folder: str | Path) -> Result:
    """Write `report.html` and the figures of a saved folder again, and return its result."""
    result = load_result(folder)
    write_report(result, Path(folder))
    return result
