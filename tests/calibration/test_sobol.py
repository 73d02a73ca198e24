"""Indices against those of Ishigami's function, which are known in closed form."""

import numpy as np
import pytest

from calibration.sobol import saltelli_design, sobol_shares

A, B = 7, 0.1
OF_X1, OF_X2, OF_X1_AND_X3 = (1 + B * np.pi**4 / 5) ** 2 / 2, A**2 / 8, 8 * B**2 * np.pi**8 / 225
VARIANCE = OF_X1 + OF_X2 + OF_X1_AND_X3
FIRST = np.array([OF_X1, OF_X2, 0, 0])
TOTAL = np.array([OF_X1 + OF_X1_AND_X3, OF_X2, OF_X1_AND_X3, 0])


def ishigami(samples, replicates, noise_sd):
    """With a fourth parameter that does nothing, and noise that no two runs share."""
    rng = np.random.default_rng(1)
    x1, x2, x3, _ = np.moveaxis(np.pi * (2 * saltelli_design(4, samples, rng)[0] - 1), -1, 0)
    means = np.sin(x1) + A * np.sin(x2) ** 2 + B * x3**4 * np.sin(x1)
    values = means[:, None, :, None] + rng.normal(0, noise_sd, (6, 1, samples, replicates))
    return sobol_shares(values, rng)


def assert_holds(estimates, truth):
    """To within four standard errors, which must themselves be small."""
    value, low, high = np.moveaxis(estimates, -1, 0)
    error = (high - low) / (2 * 1.96)
    assert (error < 0.03).all()
    assert (abs(value - truth) <= 4 * error + 1e-12).all()


@pytest.mark.parametrize(("replicates", "noise_sd"), [(1, 0), (2, 3), (3, 3)])
def test_indices_and_noise_are_the_known_shares_of_one_runs_variance(replicates, noise_sd):
    shares = ishigami(4096, replicates, noise_sd)
    of_a_run = VARIANCE + noise_sd**2

    assert_holds(shares.first_order[0], FIRST / of_a_run)
    assert_holds(shares.total_order[0], TOTAL / of_a_run)
    assert_holds(shares.noise[0], noise_sd**2 / of_a_run)


def test_one_parameter_and_several_outcomes_keep_their_places():
    rng = np.random.default_rng(1)
    x = saltelli_design(1, 512, rng)[0][..., 0, None]
    noise = rng.normal(size=(3, 512, 2))
    shares = sobol_shares(np.stack([x + 0 * noise, noise], axis=1), rng)

    assert shares.total_order[:, 0, 0] == pytest.approx([1, 0], abs=0.15)
    assert shares.noise[:, 0] == pytest.approx([0, 1], abs=0.15)


def test_only_block_b_has_streams_of_its_own():
    _, streams = saltelli_design(2, 8, np.random.default_rng(1))

    assert (streams[2:] == streams[0]).all()
    assert len(np.unique(streams[:2])) == 16
