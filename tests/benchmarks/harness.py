"""Running a process for its time and peak memory, and printing tables."""

import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def result(self):
        return json.loads(self.output.splitlines()[-1])


def run(*command, **environment):
    """A child's peak memory counts its parent's, so the caller should have imported little."""
    with tempfile.TemporaryFile() as errors:
        begun = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            stderr=errors,
            env=os.environ | environment,
        )
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - begun
        if status:
            errors.seek(0)
            sys.exit(f"{command} failed:\n{errors.read().decode()[-2000:]}")
    return Run(seconds, _megabytes(usage), output)


def timed(work, *arguments):
    begun = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - begun, result


def median_run(repeats, *command, **environment):
    return sorted(run(*command, **environment) for _ in range(repeats))[repeats // 2]


class Turns(NamedTuple):
    starting: float
    """The seconds until it was ready."""
    seconds: float
    megabytes: float
    printed: list


def in_turns(*commands):
    """For each command, its `Turns`.

    A shared machine's speed drifts by half within minutes. Processes that take short turns meet
    the same drift, so their ratio holds. Each prints a line when ready and after each turn, and
    waits for a line before the next.
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    processes, seconds, printed = [], [[] for _ in commands], [[] for _ in commands]
    going = True
    while going:
        for number, command in enumerate(commands):
            begun = time.perf_counter()
            if number == len(processes):
                processes.append(
                    subprocess.Popen([*map(str, command), "in turns"], bufsize=0, **pipes)
                )
            else:
                processes[number].stdin.write(b"\n")
            line = next((each for each in processes[number].stdout if each.startswith(b"[")), None)
            seconds[number].append(time.perf_counter() - begun)
            printed[number] += json.loads(line or "[]")
            going = line is not None
    _, statuses, usages = zip(*(os.wait4(process.pid, 0) for process in processes), strict=True)
    if any(statuses):
        sys.exit(f"one of {commands} failed")
    return [
        Turns(own[0], sum(own), _megabytes(usage), lines)
        for own, usage, lines in zip(seconds, usages, printed, strict=True)
    ]


def _megabytes(usage):
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def middles(seconds):
    """The median and the mean."""
    return statistics.median(seconds), statistics.mean(seconds)


def milliseconds(*seconds):
    return " / ".join(f"{1000 * each:,.{2 if each < 0.1 else 0}f}" for each in seconds) + " ms"


def ratios(ours, theirs):
    found = (other / own for own, other in zip(ours, theirs, strict=True))
    return " / ".join(f"{ratio:.1f}" if ratio >= 1 else f"{ratio:.2g}" for ratio in found)


def table(*titles):
    print()
    row(*titles)
    row(*["---"] * len(titles))


def machine():
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
