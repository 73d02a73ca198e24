"""The command line and figure handling that experiment scripts share."""

import argparse
from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from edgetrace.plotting import PNG_DOTS_PER_INCH, Chart, house_style


class ExperimentOptions(argparse.Namespace):
    out: Path
    small: bool
    data: list[Path]

    def save_figure(
        self, name: str, draw: Callable[[Figure], object], size_inches: tuple[float, float] = (9, 4)
    ) -> Path:
        """Call `draw` on a new figure in edgetrace's style, and save it under `out`."""
        self.out.mkdir(parents=True, exist_ok=True)
        path = self.out / f"{name}.png"
        with house_style():
            Chart(name, "", draw, size_inches).render().savefig(path, dpi=PNG_DOTS_PER_INCH)
        print(f"Drew {path}")
        return path


def experiment_options(description: str | None, *, data: str | None = None) -> ExperimentOptions:
    """Read `--out` and `--small`. With `data`, which says what they are, read paths too."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--out", type=Path, default=Path("results", "experiments"))
    parser.add_argument("--small", action="store_true", help="a quick trial, too small to quote")
    if data:
        parser.add_argument("data", type=Path, nargs="*", help=data)
    options = parser.parse_args(namespace=ExperimentOptions())
    if data and not (options.data or options.small):
        parser.error(f"give the data's path: {data}")
    return options
