"""Metropolis-Hastings proposals that follow the ridges of a posterior, and jump between them.

Each ridge carries a Student t distribution, and a proposal leaves their mixture unchanged: it is a
preconditioned Crank-Nicolson step. The nearer the mixture is to the posterior, the more proposals
are accepted, but a poor one only slows the sampler down.
"""

import math
from pathlib import Path

import numpy as np

from calibration import ridges as ridge_module
from calibration.ridges import Ridges
from calibration.starting import Floats
from compartments.states.compiling import inline_kernel, kernel_compiler

_DEGREES_OF_FREEDOM = 12.0
# How much of a walker's place is drawn afresh. Each step takes one of these at random.
_RENEWALS = (0.12, 0.25, 0.25, 0.45, 0.45, 1.0)
_JUMP_PROBABILITY = 0.4

kernel = kernel_compiler(Path(__file__), Path(ridge_module.__file__))


def propose(ridges: Ridges, scores: Floats, random: np.random.RandomState) -> tuple[Floats, Floats]:
    """For `emcee.moves.MHMove`: new scores for each walker, and the log of Hastings's ratio."""
    count, size = scores.shape
    normals, uniforms = random.standard_normal((count, size)), random.random_sample((count, 4))
    chi_squares = random.chisquare(_DEGREES_OF_FREEDOM + size, count)
    return _propose(ridges, scores, normals, uniforms, chi_squares)


@inline_kernel
def _add_bend(white: Floats, bend: Floats, sign: float) -> None:
    loose = len(white) - len(bend)
    for tight in range(len(bend)):
        total = bend[tight, loose, loose]
        for row in range(loose):
            inner = bend[tight, row, loose]
            for column in range(row, loose):
                inner += bend[tight, row, column] * white[column]
            total += white[row] * inner
        white[loose + tight] += sign * total


@inline_kernel
def _log_density(ridges: Ridges, scores: Floats, whites: Floats, shares: Floats) -> float:
    """Of the mixture, but for a constant. Writes each ridge's view of the scores, and its share."""
    for ridge in range(len(shares)):
        white = whites[ridge]
        for row in range(len(white)):
            total = 0.0
            for column in range(len(white)):
                offset = scores[column] - ridges.centres[ridge, column]
                total += ridges.whiteners[ridge, row, column] * offset
            white[row] = total
        _add_bend(white, ridges.bends[ridge], -1.0)
        tail = math.log1p(np.dot(white, white) / _DEGREES_OF_FREEDOM)
        shares[ridge] = ridges.log_peaks[ridge] - (_DEGREES_OF_FREEDOM + len(white)) / 2 * tail
    highest = shares.max()
    for ridge in range(len(shares)):
        shares[ridge] = math.exp(shares[ridge] - highest)
    return highest + math.log(shares.sum())


@inline_kernel
def _pick(shares: Floats, uniform: float) -> int:
    left = uniform * shares.sum()
    for ridge in range(len(shares) - 1):
        left -= shares[ridge]
        if left < 0:
            return ridge
    return len(shares) - 1


@kernel
def _propose(
    ridges: Ridges, scores: Floats, normals: Floats, uniforms: Floats, chi_squares: Floats
) -> tuple[Floats, Floats]:
    proposed, log_ratios = np.empty_like(scores), np.empty(len(scores))
    whites, shares = np.empty_like(ridges.centres), np.empty_like(ridges.weights)
    for walker in range(len(scores)):
        here = _log_density(ridges, scores[walker], whites, shares)
        ridge = _pick(shares, uniforms[walker, 0])
        white, renewal = whites[ridge], _RENEWALS[int(uniforms[walker, 1] * len(_RENEWALS))]
        # A t is a normal with a random scale, which is drawn here given the walker's place.
        scale = math.sqrt((_DEGREES_OF_FREEDOM + np.dot(white, white)) / chi_squares[walker])
        white = math.sqrt(1 - renewal**2) * white + renewal * scale * normals[walker]
        if renewal == 1 or uniforms[walker, 2] < _JUMP_PROBABILITY * renewal:
            ridge = _pick(ridges.weights, uniforms[walker, 3])
        _add_bend(white, ridges.bends[ridge], 1.0)
        np.add(ridges.centres[ridge], np.dot(ridges.inverses[ridge], white), proposed[walker])
        log_ratios[walker] = here - _log_density(ridges, proposed[walker], whites, shares)
    return proposed, log_ratios
