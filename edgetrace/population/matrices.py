"""A layer's contact matrix, from its settings."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edgetrace.errors import InputError
from edgetrace.population.remarks import Remarks, reading
from edgetrace.population.settings import LayerSettings, PopulationSettings, options_in
from edgetrace.readers.matrices import Matrix, MatrixOptions, read_matrix
from networks.matrices import ContactMatrix
from networks.people import People

_LEAST_DOUBTFUL_ASYMMETRY = 0.05


def given_matrix(
    name: str, layer: LayerSettings, population: PopulationSettings, remarks: Remarks
) -> ContactMatrix | None:
    """The matrix as it was written, before it is fitted to any people."""
    if layer.matrix_file is not None:
        return _read(name, layer, population, remarks)
    if layer.matrix is None:
        mean = layer.contacts_per_day
        return None if mean is None else ContactMatrix.uniform(mean)
    contacts = np.array(layer.matrix)
    bands = layer.age_bands or (population.age_bands if len(contacts) > 1 else (0,))
    if bands is None or len(bands) != len(contacts):
        raise InputError(
            f"layers.{name}.matrix has {len(contacts)} rows. Give the first age of each as "
            f"layers.{name}.age_bands."
        )
    return _from_birth(contacts, bands)


def _read(
    name: str, layer: LayerSettings, population: PopulationSettings, remarks: Remarks
) -> ContactMatrix:
    assert layer.matrix_file is not None
    options = options_in(layer, MatrixOptions, band_start_ages=layer.age_bands)
    try:
        with reading(f"layers.{name}"):
            matrix = _read_with_fallback(layer.matrix_file, options, population.age_bands)
    except InputError as error:
        raise InputError(str(error).replace("`band_start_ages`", "`age_bands`")) from error
    remarks.read(layer.matrix_file, matrix.understood)
    return _from_birth(matrix.contacts_per_day, matrix.band_start_ages)


def _read_with_fallback(
    path: Path, options: MatrixOptions, bands: tuple[int, ...] | None
) -> Matrix:
    """A matrix with no labels has the population's bands, if there are as many."""
    try:
        return read_matrix(path, options)
    except InputError as error:
        if bands is None or f"its {len(bands)} age bands have no labels" not in str(error):
            raise
    return read_matrix(path, options.model_copy(update={"band_start_ages": bands}))


def _from_birth(contacts: NDArray[np.float64], bands: tuple[int, ...]) -> ContactMatrix:
    """People who are younger than the first band have no contacts."""
    if bands[0] == 0:
        return ContactMatrix(contacts, bands)
    return ContactMatrix(np.pad(contacts, (1, 0)), (0, *bands))


def warn_if_transposed(
    people: People, name: str, layer: LayerSettings, matrix: ContactMatrix, remarks: Remarks
) -> None:
    """Publishers differ on whose age a row is. The right way round is nearly reciprocal."""
    if layer.matrix_file is None or layer.transpose is not None:
        return
    as_read = matrix.asymmetry(people)
    turned = replace(matrix, contacts_per_day=matrix.contacts_per_day.T).asymmetry(people)
    if as_read > max(_LEAST_DOUBTFUL_ASYMMETRY, 2 * turned):
        remarks.warnings.append(
            f"{layer.matrix_file.name} may have the contacts' ages in its rows: it is "
            f"{as_read:.0%} from reciprocal as read, and {turned:.0%} if transposed. Set "
            f"layers.{name}.transpose to true or false."
        )


def matrix_for(
    people: People, name: str, layer: LayerSettings, matrix: ContactMatrix
) -> ContactMatrix:
    """The given matrix, rebanded and scaled as the layer asks."""
    if layer.reband is not None:
        matrix = matrix.rebanded(layer.reband, people)
    mean = matrix.mean_contacts(people)
    if layer.contacts_per_day is None or layer.contacts_per_day == mean:
        return matrix
    if mean == 0:
        raise InputError(
            f"layers.{name}: the matrix gives these people no contacts, so it cannot be scaled "
            "to contacts_per_day."
        )
    return matrix.scaled(layer.contacts_per_day / mean)
