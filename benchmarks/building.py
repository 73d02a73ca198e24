"""CPU time and peak memory to build Austin's four layers and the engine's table of them.

python benchmarks/building.py --size 1e6
python benchmarks/building.py --ages AGES.csv --matrices HOME.csv SCHOOL.csv WORK.csv OTHER.csv
"""

import argparse
import resource
import sys
import time

from compartments.austin.tables import START
from edgetrace.population.austin import austin_population
from edgetrace.population.build import BuiltNetwork, build_network
from edgetrace.population.settings import LayerSettings, PopulationSettings
from networks.adjacency import meetings_of


def build(options: argparse.Namespace, size: float) -> BuiltNetwork:
    tree = austin_population()
    population = PopulationSettings(
        **tree["population"] | {"size": size, "ages_file": options.ages}
    )
    layers = {
        name: LayerSettings(**keys, matrix_file=file)
        for (name, keys), file in zip(tree["layers"].items(), options.matrices, strict=True)
    }
    built = build_network(population, layers, START)
    meetings_of(built.network)
    return built


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=100_000)
    parser.add_argument("--ages")
    parser.add_argument("--matrices", nargs=4, default=[None] * 4)
    options = parser.parse_args()
    build(options, 1000)  # imports, and loads the compiled code

    began = time.process_time()
    built = build(options, options.size)
    seconds = time.process_time() - began
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_bytes *= 1 if sys.platform == "darwin" else 1024
    print(*built.notes, *built.warnings, sep="\n")
    print(f"{options.size:,.0f} people: {seconds:.2f} CPU s, peak {peak_bytes / 1e6:,.0f} MB")


if __name__ == "__main__":
    main()
