"""Daily flows as they are drawn: a long run's weekends would hide its trend."""

import pandas as pd

KEY_COLUMNS = ("replicate", "day", "date")
_WEEK_DAYS = 7
_SMOOTHED_FROM_DAYS = 70


def _averaged_days(daily: pd.DataFrame) -> int:
    return _WEEK_DAYS if daily["day"].max() >= _SMOOTHED_FROM_DAYS else 1


def smoothing_note(daily: pd.DataFrame) -> str:
    return " Daily counts are means over the week before." if _averaged_days(daily) > 1 else ""


def for_drawing(daily: pd.DataFrame, column: str) -> pd.DataFrame:
    """Of one arm's table. A flow loses its first rows, which have too few days before them."""
    if not column.startswith("new_"):
        return daily
    days = _averaged_days(daily)
    return daily.assign(**{column: daily[column].rolling(days).mean()})[daily["day"] >= days]
