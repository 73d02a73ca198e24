"""Starting points that already lie across the posterior, by randomised optimisation.

Each walker draws its own centre from the prior, and climbs the posterior that would hold if the
prior were centred there (Oliver, He and Reynolds, 1996). What the data leave open thus stays as
spread out as the prior, and different walkers find different modes.
"""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_ITERATIONS = 11
_FIRST_DAMPING = 10.0
_DAMPING_FACTORS = (0.05, 0.3, 2.0, 10.0)  # Each is tried, and the best step is taken.
_DAMPING_AFTER_FAILURE = 20.0


class LogLikelihood(Protocol):
    """A function of scores that have a standard normal prior; each row is a parameter set."""

    keys: tuple[str, ...]

    def __call__(self, scores: Floats) -> Floats: ...

    def slope_and_curvature(self, scores: Floats) -> tuple[Floats, Floats]:
        """For each row, the gradient and a positive semi-definite stand-in for −Hessian."""
        ...


def starting_points(likelihood: LogLikelihood, count: int, rng: np.random.Generator) -> Floats:
    """Climb by the method of Levenberg and Marquardt, all walkers at once."""
    centres = rng.standard_normal((count, len(likelihood.keys)))

    def height(scores: Floats) -> Floats:
        return likelihood(scores) - 0.5 * np.sum((scores - centres) ** 2, axis=1)

    best, best_height = centres.copy(), height(centres)
    best_damping = np.full(count, _FIRST_DAMPING)
    for _ in range(_ITERATIONS):
        here, damping = best.copy(), best_damping
        best_damping = damping * _DAMPING_AFTER_FAILURE
        slope, curvature = likelihood.slope_and_curvature(here)
        slope -= here - centres
        for factor in _DAMPING_FACTORS:
            ridge = (1 + factor * damping)[:, None, None] * np.eye(centres.shape[1])
            trial = here + np.linalg.solve(curvature + ridge, slope[..., None])[..., 0]
            trial_height = height(trial)
            is_higher = trial_height > best_height
            best[is_higher], best_height[is_higher] = trial[is_higher], trial_height[is_higher]
            best_damping[is_higher] = factor * damping[is_higher]
    return best
