"""Simulate loans.csv: 500 credit requests whose checks overlap in time.

The activities are those of the paper's running example: credit request received (CRR), document
check (DC), request information from the applicant (RIP) and from third parties (RIT), credit
assessment (CA), security risk assessment (SRA), property inspection (PI), loan-to-value ratio
determined (LTV) and decision made (DM). An instance has a desk and a clerk, and a credit
assessment a score. A case has an amount and a channel.

    python examples/make_loans.py > examples/loans.csv
"""

import random
from datetime import datetime, timedelta

DESKS = {"CRR": "intake", "DC": "intake", "RIP": "intake", "RIT": "intake", "DM": "board"}
chance = random.Random(2021)
details = random.Random(2022)  # apart, so that the attributes do not change the times


def simulate(now):
    """The instances of one case, as (activity, start, completion)."""
    instances = [("CRR", None, now)]

    def perform(activity, after, wait, work):
        start = after + timedelta(hours=chance.uniform(0.2, wait))
        end = start + timedelta(hours=chance.uniform(work / 3, work))
        instances.append((activity, start if work else None, end))
        return end

    if chance.random() < 0.95:
        now = perform("DC", now, 24, 8)
        while chance.random() < 0.35:
            asked = chance.choice([["RIP"], ["RIP", "RIT"], ["RIP", "RIT"]])
            now = perform("DC", max(perform(each, now, 6, 96) for each in asked), 12, 4)
        if chance.random() < 0.15:
            perform("DM", now, 24, 0)  # turned down on the documents alone
            return instances
    ends = [perform("CA", now, 24, 60)]
    if chance.random() < 0.7:
        ends.append(perform("SRA", now, 36, 110))
    if chance.random() < 0.6:
        ends.append(perform("LTV", perform("PI", now, 90, 20), 12, 0))
    if chance.random() < 0.93:  # the others are still open
        perform("DM", max(ends), 48, 0)
    return instances


print("case,activity,start,complete,desk,clerk,score,case:amount,case:channel")
for case in range(1, 501):
    received = datetime(2024, 1, 2, 8) + timedelta(hours=8 * case + chance.uniform(0, 8))
    instances = simulate(received)
    labels = [activity for activity, _, _ in instances]
    amount = details.randrange(5, 400 if "PI" in labels else 60) * 1000
    channel = details.choice(["web", "branch", "broker", "web" if "RIP" in labels else "branch"])
    for activity, *times in instances:
        start, end = (time.isoformat(timespec="seconds") if time else "" for time in times)
        desk = DESKS.get(activity, "risk")
        clerk = f"clerk {details.choice({'intake': '123', 'risk': '3456', 'board': '6778'}[desk])}"
        score = details.randrange(300, 851) if activity == "CA" else ""
        print(f"L{case:03},{activity},{start},{end},{desk},{clerk},{score},{amount},{channel}")
