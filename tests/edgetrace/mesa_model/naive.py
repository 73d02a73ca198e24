"""SEIR with testing and tracing as plain Mesa agents, written from the manual's rules alone.

It imports nothing of edgetrace. Each tick looks at every case, and tosses a coin for every contact.

A plain time step would round every duration up, and so be biased by about half a tick in each.
Here dates are kept exactly, and a tick judges its contacts by the state at its middle, which
leaves a bias of the order of the tick squared.
"""

import math
from collections import Counter

import mesa

NEVER = math.inf
WEEK_DAYS = 7


class Resident(mesa.Agent):
    def __init__(self, model):
        super().__init__(model)
        self.contacts_by_weekday = [[] for _ in range(WEEK_DAYS)]
        self.is_susceptible = True
        self.onset = self.recovery = self.positive_at = NEVER
        self.isolated_until = self.quarantined_until = 0

    def catch(self, time):
        disease, testing = self.model.rules["disease"], self.model.rules["testing"]
        self.is_susceptible = False
        self.model.cases.add(self)
        self.onset = time + self.random.expovariate(1 / disease["incubation_days"])
        self.recovery = self.onset + self.random.expovariate(1 / disease["infectious_days"])
        sample = self.onset + testing["seek_delay_days"]
        is_tested = self.random.random() < testing["symptomatic_probability"]
        if is_tested and sample < self.recovery and self.random.random() < testing["sensitivity"]:
            self.positive_at = sample + testing["result_delay_days"]

    def get_result(self, now):
        if self.positive_at > now:
            return
        rules, time, self.positive_at = self.model.rules, self.positive_at, NEVER
        self.model.counts["diagnoses"] += 1
        self.isolated_until, self.quarantined_until = time + rules["isolation"]["days"], 0
        days = range(math.floor(self.onset - rules["tracing"]["window_days"]), math.floor(time) + 1)
        met = [other for day in days for other in self.contacts_by_weekday[day % WEEK_DAYS]]
        for contact in dict.fromkeys(met):
            if self.random.random() < rules["tracing"]["probability"]:
                self.model.notices.append((time + rules["tracing"]["delay_days"], contact))

    def get_notice(self, time):
        self.model.counts["contacts_traced"] += 1
        if self.isolated_until <= time:
            self.quarantined_until = time + self.model.rules["quarantine"]["days"]

    def spread(self, now):
        if not self.onset <= now < self.recovery:
            return
        hazard = self.model.rules["disease"]["beta"] * self.share_of_contact(now)
        for other in self.contacts_by_weekday[math.floor(now) % WEEK_DAYS]:
            escapes = math.exp(-hazard * other.share_of_contact(now) * self.model.tick_days)
            if other.is_susceptible and self.random.random() > escapes:
                self.model.counts["infections"] += 1
                other.catch(now)

    def share_of_contact(self, now):
        if now < self.isolated_until:
            return 1 - self.model.rules["isolation"]["contact_reduction"]
        if now < self.quarantined_until:
            return 1 - self.model.rules["quarantine"]["contact_reduction"]
        return 1


class NaiveTown(mesa.Model):
    """`meetings` lists (person, person, day of the week), with people numbered from 0."""

    def __init__(self, size, meetings, rules, tick_days, rng):
        super().__init__(rng=rng)
        self.rules, self.tick_days, self.counts = rules, tick_days, Counter()
        self.cases, self.notices = mesa.agent.AgentSet([], self.random), []
        residents = [Resident(self) for _ in range(size)]
        for one, other, weekday in meetings:
            residents[one].contacts_by_weekday[weekday].append(residents[other])
            residents[other].contacts_by_weekday[weekday].append(residents[one])
        for seed in self.random.sample(residents, rules["initial"]["infected"]):
            seed.catch(0)

    def step(self):
        """The last tick lies past the end, and only delivers what fell due before it."""
        middle = (self.steps - 0.5) * self.tick_days
        self.running = middle < self.rules["days"]
        now = min(middle, self.rules["days"])
        self.cases.do("get_result", now)
        self.notices.sort(key=lambda notice: notice[0])
        while self.notices and self.notices[0][0] <= now:
            time, contact = self.notices.pop(0)
            contact.get_notice(time)
        if self.running:
            self.cases.do("spread", now)
