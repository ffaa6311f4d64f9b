"""The `cavitymap` command in a real process that has its libraries loaded already.

Loading them takes seconds, and the tests start dozens of servers and workers. So each test process keeps a
fork server that has done it once. Tests of the start itself use `processes.running`.
"""

import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress

from tests.support.processes import ROOT


def preloaded_context():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["tests.support.preload"])
    return context


class Preloaded:
    """Stands in for `subprocess.Popen` of the command with these arguments."""

    def __init__(self, arguments, env, log):
        self._arguments = arguments
        self._process = preloaded_context().Process(target=_command, args=(arguments, env, log))
        log.touch()
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self._arguments, timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self._process.terminate()

    def kill(self):
        self._process.kill()


def _command(arguments, env, log):
    with log.open("ab") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    # The tests themselves may be under nohup.
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    os.chdir(ROOT)
    os.environ.clear()
    os.environ.update(env)
    tempfile.tempdir = None
    # `cavitymap worker` hands its process to a new interpreter, which would load everything again.
    os.execv = lambda _, words: _run_module(*words[words.index("-m") + 1 :])
    _run_module("app", *arguments)


def _run_module(name, *arguments):
    sys.argv = [name, *arguments]
    runpy.run_module(name, run_name="__main__")
