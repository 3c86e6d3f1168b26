"""The server itself, with an explanation that would ground for hours."""

import json
import signal
import subprocess
import sys
from http.client import HTTPConnection

from poql.explorer.turns import AT_ONCE
from support import LOANS

SERVER = """
import os, poql
from poql.cli import main
from poql.engine.solving import solver

def explain(*_):
    os.write(1, b"begun\\n")
    solver.answer("n(1..9999). :- n(X), n(Y), n(Z), X + Y + Z < 0.")

poql.Result.explain = explain
main()
"""


def post(port, route):
    connection = HTTPConnection("127.0.0.1", port, timeout=30)
    body = json.dumps({"query": "'DM' isE"})
    connection.request("POST", f"/api/{route}", body, {"Content-Type": "application/json"})
    return connection


def test_abandoned_requests_stall_nothing_and_ctrl_c_ends_them():
    command = [sys.executable, "-c", SERVER, "serve", LOANS, "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as server:
        try:
            port = int(server.stdout.readline().split()[1].strip("/").rpartition(":")[2])
            for number in range(40):  # more than it has threads
                connection = post(port, "explanation")
                if number < AT_ONCE:
                    assert server.stdout.readline() == "begun\n"
                connection.close()
            assert post(port, "variants").getresponse().status == 200
            server.send_signal(signal.SIGINT)
            assert (*server.communicate(timeout=30), server.returncode) == ("", "", 130)
        finally:
            server.kill()
