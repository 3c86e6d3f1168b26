"""Incremental discovery, as in section 5 of the paper.

Each query adds variants to a selection. After each, pm4py discovers a model from the selection,
and we measure how much of the whole log that model explains.

    python examples/incremental_discovery.py [LOG QUERY...]
"""

import sys
from pathlib import Path

import pm4py

import poql

STEPS = [
    "'DC' isC = 1 AND 'CA' isC AND 'DM' isE AND ALL{'SRA', 'PI'} isC = 0",  # the plain path
    "'DC' isC = 1 AND 'CA' isP ANY{'SRA', 'PI'} >= 1 AND 'DM' isE",  # assessments side by side
    "'DC' isC >= 2 AND 'DM' isE",  # questions about the documents
    "NOT('DM' isC AND 'DC' isC AND 'CA' isC)",  # short cuts and open cases
]

path, *steps = sys.argv[1:] or [Path(__file__).with_name("loans.csv"), *STEPS]
pm4py.util.constants.SHOW_PROGRESS_BAR = False
log = poql.read_log(path)
everything = log.query(poql.all_of().is_contained()).to_event_log()  # ALL of nothing is true

print("step  variants  cases  fitness  fitting cases  query added")
selection = None
for number, step in enumerate(map(poql.parse, steps), 1):
    selection = step if selection is None else selection | step
    selected = log.query(selection)
    model = pm4py.discover_petri_net_inductive(selected.to_event_log())
    replay = pm4py.fitness_token_based_replay(everything, *model)
    print(
        f"{number:4}  {len(selected.variants):8}  {len(selected):5}  {replay['log_fitness']:7.3f}  "
        f"{replay['percentage_of_fitting_traces']:12.1f}%  {step}"
    )
