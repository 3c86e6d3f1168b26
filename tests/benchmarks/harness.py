"""Running a process for its time and peak memory, and printing tables."""

import json
import os
import platform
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
    return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output)


def median_run(repeats, *command, **environment):
    return sorted(run(*command, **environment) for _ in range(repeats))[repeats // 2]


def in_turns(*commands):
    """For each command, its seconds of work and what it printed for each turn.

    A shared machine's speed drifts by half within minutes. Processes that take short turns meet
    the same drift, so their ratio holds. Each prints a line when ready and after each turn, and
    waits for a line before the next.
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    processes, seconds, turns = [], [0] * len(commands), [[] for _ in commands]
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
            seconds[number] += time.perf_counter() - begun
            turns[number] += json.loads(line or "[]")
            going = line is not None
    if any(process.wait() for process in processes):
        sys.exit(f"one of {commands} failed")
    return list(zip(seconds, turns, strict=True))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*titles):
    print()
    row(*titles)
    row(*["---"] * len(titles))


def machine():
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
