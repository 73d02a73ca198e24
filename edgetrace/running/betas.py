"""The beta for each reproduction number that a study asks for."""

import math

from abm.epidemic import Epidemic
from abm.reproduction import Estimate, solve_beta
from networks.network import Network

# Between solved points this far apart, interpolation errs by less than solving does.
_GRID_RATIO = 1.25


class Betas:
    """All are solved on one scenario, so that beta is held whatever else an arm changes."""

    def __init__(self, network: Network, epidemic: Epidemic) -> None:
        self._network, self._epidemic = network, epidemic
        self._solved: dict[float, Estimate] = {}

    def solved(self, reproduction_number: float) -> Estimate:
        if reproduction_number not in self._solved:
            target = {"beta": None, "reproduction_number": reproduction_number}
            disease = self._epidemic.disease.model_copy(update=target)
            epidemic = self._epidemic.model_copy(update={"disease": disease})
            self._solved[reproduction_number] = solve_beta(self._network, epidemic)
        return self._solved[reproduction_number]

    def interpolated(self, reproduction_number: float) -> float:
        """For the many values of a draw or a fit, which would take too long to solve one by one."""
        if reproduction_number == 0:
            return 0.0
        step, beyond = divmod(math.log(reproduction_number, _GRID_RATIO), 1)
        below, above = (self.solved(_GRID_RATIO**each).beta for each in (step, step + 1))
        return below * (above / below) ** beyond
