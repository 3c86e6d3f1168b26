"""An experiment: how many answers change if instances that lie close together count as parallel?"""

import warnings
from pathlib import Path

import poql

HERE = Path(__file__).parent
warnings.filterwarnings("ignore", "your rules replace")  # which is the point here

log = poql.read_log(HERE / "loans.csv")
queries = ["'CRR' isDF 'DC'", "'DC' isDF 'CA'", "'CA' isP 'SRA'", "'PI' isEF 'LTV'", "'DM' isE"]
answers = [set(log.query(query)) for query in queries]

print(f"hours  changed, of {len(queries) * len(log):,} answers to {len(queries)} queries")
for hours in (0, 1, 12):
    constant = f"#const tolerance = {hours * 3600}."
    tolerant = poql.Semantics(asp=constant, files=[HERE / "tolerance.lp"])
    changed = (
        usual ^ set(log.query(q, tolerant)) for q, usual in zip(queries, answers, strict=True)
    )
    print(f"{hours:5}  {sum(map(len, changed)):7}")
