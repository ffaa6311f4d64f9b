"""Starting, watching and stopping processes."""

import os
import signal
import socket
import subprocess
import sys
import sysconfig
import time
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-m", "app"]
SCRIPTS = sysconfig.get_path("scripts")


def eventually(condition, seconds=60):
    """Asks less often as it waits, since most conditions cost a request."""
    start = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - start
        assert waited < seconds, "the condition never held"
        time.sleep(min(0.02 + waited / 10, 0.15))
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def bare_environment(scripts=SCRIPTS):
    """No settings and no path to the checkout, with the programs in `scripts` found first."""
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("CAVITYMAP_", "PYTHON"))
    }
    return kept | {"PATH": os.pathsep.join([str(scripts), os.environ["PATH"]]), "NO_PROXY": "127.0.0.1"}


def environment(folder, **settings):
    """The given settings and no others, with SQLite and temporary files in `folder`."""
    settings = {"database_url": f"sqlite:///{folder / 'jobs.sqlite3'}"} | settings
    named = {f"CAVITYMAP_{name.upper()}": str(value) for name, value in settings.items()}
    return bare_environment() | named | {"TMPDIR": str(folder)}


def patched(env, folder, code):
    """An environment in which every Python process runs `code` first."""
    (folder / "sitecustomize.py").write_text(code)
    return env | {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), env.get("PYTHONPATH")]))}


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_command(env, *arguments):
    """`cavitymap`, to its end."""
    return subprocess.run(
        [*COMMAND, *arguments], env=env, cwd=ROOT, capture_output=True, text=True, timeout=120
    )


def spawn(command, env, folder=ROOT, log=None):
    with log.open("ab") if log else nullcontext() as output:
        return subprocess.Popen(command, cwd=folder, env=env, stdout=output, stderr=output)


def running(command, env, folder=ROOT, log=None):
    return stopped_afterwards(spawn(command, env, folder, log))


@contextmanager
def stopped_afterwards(process):
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(30)
        finally:
            process.kill()


def family(process):
    parent = psutil.Process(process.pid)
    return [parent, *parent.children(recursive=True)]


def children_running(parent, module, title):
    """A forked child shows its title, and a new interpreter its module."""
    found = []
    for child in family(parent)[1:]:
        with suppress(psutil.NoSuchProcess):
            if not is_gone(child) and (child.name() == title or module in child.cmdline()):
                found.append(child)
    return found


def kill(processes):
    _signal(processes, signal.SIGKILL)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def _signal(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


@contextmanager
def frozen(*processes):
    """Their connections stay open, but nothing answers."""
    _signal(processes, signal.SIGSTOP)
    try:
        yield
    finally:
        _signal(processes, signal.SIGCONT)
