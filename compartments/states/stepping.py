"""A compiled Runge-Kutta solver with steps of a day, for solving the model millions of times."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from compartments.states.coefficients import Coefficients, coefficients_at, lasting_hygiene
from compartments.states.compiling import inline_kernel, kernel
from compartments.states.equations import (
    I_C,
    I_T,
    I_U,
    SIZE,
    Floats,
    S,
    expected_reports,
    write_change,
    write_initial_stocks,
)
from compartments.states.parameters import FIRST_DAY, Record

# The method is stable up to 2.78. A day is split so that no rate times the step exceeds this.
_MAX_RATE_TIMES_STEP = 1.0


class Course(NamedTuple):
    """One run, with a row for each day from day 60. It can be written over again and again."""

    stocks: Floats
    changes: Floats
    cases: Floats
    deaths: Floats


@inline_kernel
def empty_course(days: int) -> Course:
    return Course(np.empty((days, SIZE)), np.empty((days, SIZE)), np.empty(days), np.empty(days))


@inline_kernel
def _steps_a_day(k: Coefficients, free_infectious_share: float) -> int:
    fastest = max(
        k.recovery_rate + max(k.death_rate, k.diagnosis_rate),
        k.contact_diagnosis_rate + k.contact_negative_rate,
        k.onset_rate,
        k.release_rate,
        k.contacts * free_infectious_share * (k.transmission_probability + k.traced_fraction),
    )
    return max(1, math.ceil(fastest / _MAX_RATE_TIMES_STEP))


@inline_kernel
def _advance(trial: Floats, y: Floats, slope: Floats, step: float) -> None:
    for compartment in range(SIZE):
        trial[compartment] = y[compartment] + step * slope[compartment]


@inline_kernel
def _lagged(stocks: Floats, changes: Floats, compartment: int, row: float) -> float:
    """A stock between whole days, by cubic Hermite interpolation; 0 until the run has begun."""
    if row <= 0:
        return 0.0
    after = math.ceil(row)
    x = row - (after - 1)
    start, end = stocks[after - 1, compartment], stocks[after, compartment]
    bend = (1 - x) * (changes[after - 1, compartment] - (end - start))
    bend -= x * (changes[after, compartment] - (end - start))
    return max(start + x * (end - start) + x * (1 - x) * bend, 0.0)


@kernel
def write_course(p: Record, course: Course) -> None:
    """Solve for as many days as `course` has rows, by the classical fourth-order method."""
    stocks, changes, cases, deaths = course
    y, trial = np.empty(SIZE), np.empty(SIZE)
    first, second, third, fourth = np.empty(SIZE), np.empty(SIZE), np.empty(SIZE), np.empty(SIZE)
    write_initial_stocks(p, y)
    hygiene = lasting_hygiene(p)
    k = coefficients_at(p, float(FIRST_DAY), hygiene)
    write_change(y, k, p.population, first)

    for row in range(len(stocks)):
        for compartment in range(SIZE):
            stocks[row, compartment] = y[compartment]
            changes[row, compartment] = first[compartment]
        cases[row], deaths[row] = expected_reports(
            k,
            _lagged(stocks, changes, I_U, row - p.case_lag_days),
            y[I_C],
            _lagged(stocks, changes, I_T, row - p.death_lag_days),
        )

        steps = _steps_a_day(k, y[I_U] / p.population)
        step = 1 / steps
        for done in range(steps):
            # The coefficients cost more than the flows, so each time's are worked out once.
            halfway = coefficients_at(p, FIRST_DAY + row + (done + 0.5) * step, hygiene)
            k = coefficients_at(p, FIRST_DAY + row + (done + 1) * step, hygiene)
            _advance(trial, y, first, step / 2)
            write_change(trial, halfway, p.population, second)
            _advance(trial, y, second, step / 2)
            write_change(trial, halfway, p.population, third)
            _advance(trial, y, third, step)
            write_change(trial, k, p.population, fourth)
            for c in range(SIZE):
                y[c] += step / 6 * (first[c] + 2 * (second[c] + third[c]) + fourth[c])
            write_change(y, k, p.population, first)


class Courses(NamedTuple):
    """Many runs, each array by parameter set and by day from day 60."""

    susceptible: Floats
    cases: Floats
    deaths: Floats


@kernel
def _write_courses(records: NDArray[np.void], courses: Courses) -> None:
    course = empty_course(courses.cases.shape[1])
    for run in range(len(records)):
        write_course(records[run], course)
        for row in range(len(course.cases)):
            courses.susceptible[run, row] = course.stocks[row, S]
            courses.cases[run, row] = course.cases[row]
            courses.deaths[run, row] = course.deaths[row]


def solve_many(records: NDArray[np.void], last_day: int) -> Courses:
    """The course of each parameter set from day 60 to `last_day`."""
    courses = Courses(*np.empty((len(Courses._fields), len(records), last_day - FIRST_DAY + 1)))
    _write_courses(records, courses)
    return courses
