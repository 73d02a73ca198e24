"""One workload on one peer, in the peers' own environment: peer_run.py PEER WORKLOAD SIZE RUNS.

It prints the CPU seconds to build, the least to run, and the share infected.
"""

import json
import sys
import time
from collections.abc import Callable

import workloads as w

Run = Callable[[], float]


def epiworldpy(workload: w.Workload, size: int, seed: int) -> Run:
    from epiworldpy import epimodels

    disease = ("virus", w.SEED_SHARE, workload.epiworldpy, w.INCUBATION_DAYS, 1 / w.INFECTIOUS_DAYS)
    if workload.has_programme:
        model = epimodels.ModelSEIRNetworkQuarantine(
            *disease,
            hospitalization_rate=0,
            hospitalization_period=7,
            # Detection then beats recovery in the tested share of cases.
            days_undetected=w.INFECTIOUS_DAYS * (1 - w.TESTED_SHARE) / w.TESTED_SHARE,
            quarantine_period=14,
            quarantine_willingness=0.75,
            isolation_willingness=0.95,
            isolation_period=10,
            contact_tracing_success_rate=w.TRACED_SHARE,
            contact_tracing_days_prior=7,
        )
    else:
        model = epimodels.ModelSEIR(*disease)
    model.agents_bernoulli(size, w.CONTACTS_PER_DAY / (size - 1))
    model.verbose_off()

    def run() -> float:
        model.run(w.DAYS, seed)
        totals = model.get_db().get_today_total()
        names = totals["states"]["values"][totals["states"]["indexes"]]
        counts = zip(names, totals["counts"], strict=True)
        return sum(int(count) for name, count in counts if "Susceptible" not in name) / size

    return run


def covasim(workload: w.Workload, size: int, seed: int) -> Run:
    import covasim as cv

    programme = [
        cv.test_prob(symp_prob=0.06),
        cv.contact_tracing(trace_probs=w.TRACED_SHARE, trace_time=2),
    ]
    sim = cv.Sim(
        pop_size=size,
        pop_type="random",
        contacts={"a": w.CONTACTS_PER_DAY},
        pop_infected=round(w.SEED_SHARE * size),
        n_days=w.DAYS,
        beta=workload.covasim,
        use_waning=False,
        rand_seed=seed,
        verbose=0,
        interventions=programme if workload.has_programme else [],
    )
    sim.initialize()

    def run() -> float:
        sim.run()
        return float(sim.results["cum_infections"][-1]) / size

    return run


def main() -> None:
    peer, name, size, runs = sys.argv[1:]
    build, workload = {"epiworldpy": epiworldpy, "covasim": covasim}[peer], w.WORKLOADS[name]
    build(workload, 2000, 1)()  # imports, and compiles what needs it
    costs = []
    for seed in range(1, int(runs) + 1):
        began = time.process_time()
        run = build(workload, int(size), seed)
        built = time.process_time()
        infected = run()
        costs.append((time.process_time() - built, built - began, infected))
        del run
    run_seconds, build_seconds, infected = min(costs)
    print(json.dumps([build_seconds, run_seconds, infected]))


if __name__ == "__main__":
    main()
