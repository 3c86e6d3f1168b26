"""The program engine against plain clingo, and rules of one's own against reading the log.

python tests/benchmarks/programs.py [definitional] [levels] [own] [growth]
"""

import json
import sys
import tempfile
import warnings
from pathlib import Path

from harness import HERE, machine, row, run, table, timed

SHARED = HERE.parents[2] / "shared"
BPI, FINES = SHARED / "logs/bpic2012.xes.gz", SHARED / "logs/rtfm.xes.gz"
UNDERPAID = SHARED / "conformance/asp/underpaid.lp"
QUERIES = {
    "two leaves": "'O_SENT' isEF 'O_SENT_BACK' >= 1 AND NOT('A_SUBMITTED' isDF 'A_DECLINED')",
    "a WITHIN leaf": "'O_SENT' isEF 'O_SENT_BACK' WITHIN 7d >= 1",
}
POQL = (sys.executable, "-m", "poql")


def against_clingo(rows):
    """Whole commands. poql has the log in its cache, and clingo has the program in a file."""
    table("BPI 2012", "Plain clingo", "`--engine program`", "Time", "Memory")
    with tempfile.TemporaryDirectory() as folder:
        cache, program = {"XDG_CACHE_HOME": folder}, Path(folder, "query.lp")
        for name, order in rows:
            asked = (QUERIES[name], "--order", order)
            with program.open("w", encoding="utf-8") as file:
                file.write(run(*POQL, "compile", "--log", BPI, *asked, **cache).output)
            plain = run(sys.executable, "-m", "clingo", program)
            ours = run(*POQL, "query", BPI, *asked, "--engine=program", "--format=json", **cache)
            assert plain.output.count('match("') == ours.result["cases"]
            costs = (f"{each.seconds:.1f} s, {each.megabytes:,.0f} MB" for each in (plain, ours))
            shares = (ours.seconds / plain.seconds, ours.megabytes / plain.megabytes)
            row(f"{name}, {order}", *costs, *(f"{share:.2f}" for share in shares))


def own(path):
    """In a process of its own: the seconds of reading, and of three queries."""
    import poql

    warnings.simplefilter("ignore")
    reading, log = timed(poql.read_log, path)
    rules, unpaid = poql.Semantics(files=[UNDERPAID]), "'Send for Credit Collection' isC = 0"
    first, _ = timed(log.query, f"@underpaid AND {unpaid}", rules)
    second, _ = timed(log.query, "@underpaid AND 'Payment' isC", rules)
    log.query(f"*[amount > 35] isC AND {unpaid}")
    with_data, _ = timed(log.query, "*[amount > 50] isC AND 'Payment' isC")
    print(json.dumps([len(log), reading, first, second, with_data]))


def own_rules(paths):
    table("Cases", "Reading", "First query", "Times reading", "Second", "Any with data", "Memory")
    for path in paths:
        done = run(sys.executable, __file__, "worker", path)
        cases, reading, first, *later = done.result
        times = (f"{reading:.1f} s", f"{first:.1f} s", f"{first / reading:.1f}")
        row(
            f"{cases:,}", *times, *(f"{1000 * s:.0f} ms" for s in later), f"{done.megabytes:.0f} MB"
        )


def fines(cases, path):
    """Nearly every case has amounts of its own, so that grouping saves nothing."""
    with Path(path).open("w", encoding="utf-8") as file:
        file.write("case,activity,time,amount,expense,paymentAmount\n")
        for n in range(cases):
            file.write(f"{n},Create Fine,1,{n % 997},,\n{n},Send Fine,2,,{n % 991 / 10},\n")
            file.write(f"{n},Payment,3,,,{n % 983}\n")
    return path


def main(parts):
    machine()
    rows = [("two leaves", "definitional")] if "definitional" in parts else []
    rows += [(name, "levels") for name in QUERIES] if "levels" in parts else []
    if rows:
        against_clingo(rows)
    if "own" in parts:
        own_rules([FINES])
    if "growth" in parts:
        with tempfile.TemporaryDirectory() as folder:
            own_rules(fines(n, f"{folder}/{n}.csv") for n in (20_000, 200_000))


if __name__ == "__main__":
    if sys.argv[1:2] == ["worker"]:
        own(sys.argv[2])
    elif not BPI.exists():
        print("skipped: the public logs in ../shared are not here")
    else:
        main(sys.argv[1:] or ["definitional", "levels", "own", "growth"])
