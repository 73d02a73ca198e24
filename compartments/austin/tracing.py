"""The paper's formulas for how many infected people tracing reaches, and how soon."""

from dataclasses import dataclass

from compartments.austin.parameters import AustinParameters


@dataclass(frozen=True)
class Tracing:
    """What follows from d, the time from a contact's infection to their notice."""

    reached: float
    """q: the share of infections that are detectable through tracing."""
    before_onset: float
    """Pr[d < 1/σ]."""
    days_if_before_onset: float
    """1/ρ^E = E[d | d < 1/σ]."""
    days_if_after_onset: float
    """1/ρ^A = E[d | d > 1/σ] − 1/σ."""

    @property
    def exposed_detection(self) -> float:
        """δ^E."""
        return self.reached * self.before_onset

    @property
    def asymptomatic_detection(self) -> float:
        """δ^A."""
        return self.reached * (1 - self.before_onset)


def infected_by_symptomatic(p: AustinParameters) -> float:
    """The share of infections whose infector has symptoms at some time, as the paper prints it."""
    after_onset = (1 - p.presymptomatic_share) / (p.asymptomatic_infectiousness + 1)
    return after_onset + p.presymptomatic_share * (1 - p.symptomatic_fraction)


def tracing(p: AustinParameters) -> Tracing:
    """Split the triangular distribution of d at the onset of symptoms."""
    low = p.trace_delay_days
    high = low + p.days_to_isolation
    # A drawn incubation period may put isolation before the mean day of transmission.
    mode = max(high - p.mean_transmission_day, low)
    onset = p.incubation_days
    before, mean_before, mean_after = _split_triangle(low, mode, high, onset)
    reached = infected_by_symptomatic(p) * p.detection_fraction * p.trace_success
    return Tracing(reached, before, mean_before, mean_after - onset)


def _split_triangle(low: float, mode: float, high: float, cut: float) -> tuple[float, float, float]:
    """Pr[d < cut], E[d | d < cut] and E[d | d > cut], for a cut below `high`.

    The side without the mode is a right triangle; the other side follows from the overall mean.
    """
    mean = (low + mode + high) / 3
    if cut <= low:
        return 0.0, cut, mean
    if cut <= mode:
        below = (cut - low) ** 2 / ((high - low) * (mode - low))
        mean_below = cut - (cut - low) / 3
        return below, mean_below, (mean - below * mean_below) / (1 - below)
    above = (high - cut) ** 2 / ((high - low) * (high - mode))
    mean_above = cut + (high - cut) / 3
    below = 1 - above
    return below, (mean - above * mean_above) / below if below else cut, mean_above
