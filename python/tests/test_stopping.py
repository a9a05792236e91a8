"""However Python ends, the command ends too."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import fewcast
import pytest
from fewcast._command import run

ENDLESS = """import { writeFileSync } from "node:fs";
writeFileSync("pid", String(process.pid));
Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 90000);
"""


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return state != "" and not state.startswith("Z")


def eventually(holds):
    deadline = time.monotonic() + 30
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.05)
    return holds()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_killing_python_ends_the_command():
    Path("model.ts").write_text(ENDLESS)
    Path("history.csv").write_text("id,need\na,1\nb,2\n")
    arguments = ["reduce", "model.ts", "history.csv", "--workers=1"]
    script = f"from fewcast._command import run; run({json.dumps(arguments)}, progress=False)"
    with subprocess.Popen([sys.executable, "-c", script]) as python:
        assert eventually(lambda: Path("pid").exists() and Path("pid").read_text())
        pid = int(Path("pid").read_text())
        assert is_running(pid)
        python.kill()
    ended = eventually(lambda: not is_running(pid))
    if not ended:
        os.kill(pid, signal.SIGKILL)
    assert ended


def test_a_stopped_command_is_no_failure(monkeypatch):
    Path("stopped.js").write_text("process.exit(75)")
    monkeypatch.setenv("FEWCAST", "stopped.js")
    with pytest.raises(fewcast.FewcastError, match="was stopped"):
        run([], progress=False)
