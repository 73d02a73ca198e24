"""The tables of Wang et al. (PNAS 2022, supplement), for the model and the agents alike.

A table by risk and age is indexed `[risk][age]`, low risk first. The calendar's dates, which the
paper cites but does not print, are from the authors' repository
UT-Covid/compartmental_model_case_studies.
"""

import datetime

import numpy as np
from numpy.typing import NDArray

ByAge = tuple[float, float, float, float, float]
ByRiskAndAge = tuple[ByAge, ByAge]
Matrix = tuple[ByAge, ByAge, ByAge, ByAge, ByAge]

AGE_BANDS = ("0-4", "5-17", "18-49", "50-64", "65+")
AGE_BAND_STARTS = (0, 5, 18, 50, 65)
RISK_GROUPS = ("low", "high")

INITIAL_STATE: dict[str, ByRiskAndAge] = {
    "S": ((121035, 296425, 834952, 231158, 127788), (8809, 33884, 142443, 100333, 100100.5)),
    "E": ((168.5, 674, 1720, 394.5, 105), (12, 75.5, 286, 177, 82)),
    "I_A": ((55, 210, 555, 122, 36), (3, 24, 92, 53, 24)),
    "I_Y": ((73, 279, 746, 171, 51), (5, 33, 140, 87, 43)),
    "I_H": ((0, 0, 21, 9, 2), (0, 0, 35, 42, 20)),
    "R": ((7190, 29580, 77836, 17369.5, 4485), (524, 3418, 13158, 7262, 3261)),
    "D": ((0, 1, 16, 57, 31), (0, 0, 26, 255, 236)),
}
"""Table S1.8: people on 8 November 2020."""

POPULATION: ByRiskAndAge = tuple(  # type: ignore[assignment]
    map(tuple, np.sum(list(INITIAL_STATE.values()), axis=0).tolist())
)
"""The paper prints no population, so this is the sum of Table S1.8, the dead included."""

CONTACTS: dict[str, Matrix] = {
    "home": (
        (0.5, 0.9, 2.0, 0.1, 0.0),
        (0.2, 1.7, 1.9, 0.2, 0.0),
        (0.2, 0.9, 1.7, 0.2, 0.0),
        (0.2, 0.7, 1.2, 1.0, 0.1),
        (0.1, 0.7, 1.0, 0.3, 0.6),
    ),
    "school": (
        (1.0, 0.5, 0.4, 0.1, 0.0),
        (0.2, 3.7, 0.9, 0.1, 0.0),
        (0.0, 0.7, 0.8, 0.0, 0.0),
        (0.1, 0.8, 0.5, 0.1, 0.0),
        (0.0, 0.0, 0.1, 0.0, 0.0),
    ),
    "work": (
        (0.0, 0.0, 0.0, 0.0, 0.0),
        (0.0, 0.1, 0.4, 0.0, 0.0),
        (0.0, 0.2, 4.5, 0.8, 0.0),
        (0.0, 0.1, 2.8, 0.9, 0.0),
        (0.0, 0.0, 0.1, 0.0, 0.0),
    ),
    "other": (
        (0.7, 0.7, 1.8, 0.6, 0.3),
        (0.2, 2.6, 2.1, 0.4, 0.2),
        (0.1, 0.7, 3.3, 0.6, 0.2),
        (0.1, 0.3, 2.2, 1.1, 0.4),
        (0.0, 0.2, 1.3, 0.8, 0.6),
    ),
}
"""Tables S1.4 to S1.7: the daily contacts of one person of the row's age with the column's."""

# Table S1.3, which prints them in percent.
HOSPITALIZATION_RATIO_OVERALL: ByAge = (0.0007018, 0.0007018, 0.0473526, 0.1632983, 0.2554183)
HOSPITALIZATION_RATIO: ByRiskAndAge = (
    (0.0004021, 0.0003091, 0.0190348, 0.0411413, 0.0487895),
    (0.0040205, 0.0030913, 0.1903482, 0.4114127, 0.4878947),
)
"""YHR: the share of symptomatic cases who are admitted."""
HOSPITAL_FATALITY_RATIO: ByAge = (0.04, 0.12365, 0.03122, 0.10745, 0.23158)
"""HFR: the share of patients who die."""

DURATION_TRIANGLES = {
    "incubation_days": (4.2, 5.2, 6.2),
    "infectious_days": (3.0, 4.0, 5.0),
    "hospital_recovery_days": (9.4, 10.7, 12.8),
    "hospital_death_days": (5.2, 8.1, 10.1),
}
"""Tables S1.2 and S1.3: the minimum, mode and maximum of the mean durations drawn for each run."""

START = datetime.date(2020, 11, 8)
DAYS = 205
"""To the end of 31 May 2021."""


def _dates(year: int, month: int, *days: int) -> frozenset[datetime.date]:
    return frozenset(datetime.date(year, month, day) for day in days)


HOLIDAYS = (
    _dates(2020, 11, 23, 24, 25, 26, 27)
    | _dates(2020, 12, 24, 25, 31)
    | _dates(2021, 1, 1, 18)
    | _dates(2021, 2, 15)
    | _dates(2021, 3, 15, 16, 17, 18, 19)
    | _dates(2021, 4, 2)
    | _dates(2021, 5, 31)
)
"""Neither work nor school."""
SCHOOL_BREAKS = (
    _dates(2020, 12, 21, 22, 23, 28, 29, 30) | _dates(2021, 1, 4, 5) | _dates(2021, 5, 27, 28)
)
"""Work, but no school."""
CLOSED_DATES = {"school": HOLIDAYS | SCHOOL_BREAKS, "work": HOLIDAYS}
"""The layers that open from Monday to Friday only, and the further dates on which they close."""


def open_days(layer: str, days: int) -> NDArray[np.bool_]:
    """Whether the layer is open on each of the first `days` days."""
    if layer not in CLOSED_DATES:
        return np.ones(days, dtype=np.bool_)
    dates = np.datetime64(START) + np.arange(days)
    return np.is_busday(dates, holidays=sorted(CLOSED_DATES[layer]))
