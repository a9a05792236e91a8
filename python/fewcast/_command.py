"""Finds and runs the `fewcast` command."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

from ._errors import FewcastError, warn

Task = dict[str, Any]

# The exit codes of a command that was stopped, and did not fail.
STOPPED = (75, 130)

GET_NODE = (
    "fewcast needs Node 20 or later, and `node` is not on PATH. "
    "Get it from https://nodejs.org, or with `conda install -c conda-forge nodejs`"
)
GET_FEWCAST = (
    "The fewcast command was not found. Run `npm install` in a checkout of fewcast, and then either "
    "`npm install --global .` there, or set the environment variable FEWCAST to its dist/cli.js"
)


def _checkouts() -> Iterator[Path]:
    """The checkout that this package lies in, and the one that pip installed it from."""
    yield Path(__file__).resolve().parents[2]
    try:
        origin = metadata.distribution("fewcast").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        return
    url = urlparse(json.loads(origin or "{}").get("url", ""))
    if url.scheme == "file":
        yield Path(url2pathname(url.path)).parent


def find_command() -> list[str]:
    node = shutil.which("node")
    if node is None:
        raise FewcastError(GET_NODE)
    named = os.environ.get("FEWCAST")
    if named:
        if not Path(named).is_file():
            raise FewcastError(f'FEWCAST names "{named}", which is no file. {GET_FEWCAST}')
        return [node, named] if named.endswith(".js") else [named]
    installed = [folder / "node_modules" / "fewcast" for folder in [Path.cwd(), *Path.cwd().parents]]
    for folder in [*installed, *_checkouts()]:
        if (folder / "dist" / "cli.js").is_file():
            return [node, str(folder / "dist" / "cli.js")]
    on_path = shutil.which("fewcast")
    if on_path is None:
        raise FewcastError(GET_FEWCAST)
    return [on_path]


def _stop(process: subprocess.Popen[str]) -> None:
    """Asks the command to stop as Ctrl-C does, so that it keeps its finished work."""
    process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
    try:
        process.communicate(timeout=10)
    except (subprocess.TimeoutExpired, KeyboardInterrupt):
        process.kill()


@contextmanager
def _lifeline() -> Iterator[int]:
    """The reading end of a pipe, which the system closes however Python ends."""
    ends = os.pipe()
    try:
        yield ends[0]
    finally:
        for end in ends:
            os.close(end)


def run(arguments: Sequence[str], *, progress: bool, on_warning: Callable[[str], object] = warn) -> dict[str, Task]:
    """Gives each stage's task from the command's JSON. Its errors are raised, and its warnings passed on."""
    said: list[str] = []
    with tempfile.TemporaryFile() as document, _lifeline() as lifeline:
        # In a session of its own, the command gets one interrupt from here and not a second from the terminal.
        with subprocess.Popen(
            [*find_command(), *arguments, "--json"],
            env={**os.environ, "FEWCAST_STOP_WITH_STDIN": "1"},
            stdin=lifeline,
            stdout=document,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        ) as process:
            try:
                for line in process.stderr or ():
                    said.append(line)
                    if progress and not line.startswith(("warning:", "error:")):
                        print(line, end="", file=sys.stderr, flush=True)
                process.wait()
            except BaseException:
                _stop(process)
                raise
        document.seek(0)
        text = document.read()

    tasks: list[Task] = json.loads(text).get("tasks", []) if text.strip() else []
    for task in tasks:
        # That export's warnings are for readers of its files, and say nothing of the result.
        for warning in [] if task["stage"] == "scenario-files" else task.get("warnings", []):
            on_warning(warning)
    if process.returncode in STOPPED:
        raise FewcastError("The command was stopped. Its finished work is kept, and the same call resumes")
    if process.returncode != 0:
        errors = [task["error"] for task in tasks if task["status"] == "failed"]
        raise FewcastError(errors[0] if errors else "".join(said[-20:]).strip().removeprefix("error: "))
    return {task["stage"]: task for task in tasks}


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


def run_stages(
    stages: Mapping[str, Any],
    folder: Path,
    flags: Sequence[str],
    *,
    progress: bool = False,
    on_warning: Callable[[str], object] = warn,
) -> dict[str, Task]:
    """Runs a pipeline in this folder."""
    pipeline = folder / "pipeline.yaml"
    text = json.dumps({"stages": stages}, default=os.fspath, ensure_ascii=False)
    # A leading $ would name a param.
    pipeline.write_text(re.sub(r'(?<!\\)"\$', '"$$', text), encoding="utf-8")
    return run(["run", str(pipeline), *flags], progress=progress, on_warning=on_warning)
