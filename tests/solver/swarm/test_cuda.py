"""CUDA without a GPU. The simulator and the compiler cannot share a process, so each has its own."""

import json
import os
import subprocess
import sys
from importlib.metadata import files

import numpy as np
import pytest

from tests.support.processes import ROOT
from tests.support.programs import require_module


def run_scripts(*names, simulator):
    """Run these functions of `cuda_scripts.py` in one process. Returns a look-up of their values by name."""
    require_module("numba_cuda")
    environment = os.environ | {"NUMBA_ENABLE_CUDASIM": str(int(simulator)), "CUDA_VISIBLE_DEVICES": "-1"}
    command = [sys.executable, "-m", "tests.solver.swarm.cuda_scripts", *names]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    outcomes = json.loads(done.stdout)

    def value(name):
        assert "value" in outcomes[name], outcomes[name]["traceback"]
        return outcomes[name]["value"]

    return value


@pytest.fixture(scope="module")
def simulated():
    return run_scripts("check_gpu", "fit_on_both_devices", "check_a_wrong_kernel", simulator=True)


@pytest.fixture(scope="module")
def unsimulated():
    return run_scripts("fit_without_a_gpu", "compile_for_sm_86", simulator=False)


def test_the_simulated_kernel_matches_the_cpus_penalty_and_update(simulated):
    done = simulated("check_gpu")
    assert done["code"] == 0, done["stderr"]
    assert done["stdout"].count("differs from the CPU") == 2
    assert "No card was checked" in done["stdout"]


def test_the_check_fails_on_a_kernel_that_is_wrong(simulated):
    done = simulated("check_a_wrong_kernel")
    assert done["code"] == 1
    assert "disagrees with the CPU" in done["stderr"]


def test_a_simulated_fit_follows_the_cpus_without_its_kernel(simulated):
    traces = simulated("fit_on_both_devices")
    np.testing.assert_allclose(traces["cuda"], traces["cpu"], atol=1e-6)
    assert (len(traces["cpu"]), round(traces["cpu"][-1], 3)) == (5, 7.747)


def test_the_kernel_compiles_and_assembles_for_sm_86(unsimulated, tmp_path):
    ptx, source, binary = unsimulated("compile_for_sm_86"), tmp_path / "fly.ptx", tmp_path / "fly.cubin"
    assert all(word in ptx for word in (".target sm_86", ".entry", "bar.sync", "fma.rn.f64"))
    source.write_text(ptx)
    ptxas = next(file.locate() for file in files("nvidia-cuda-nvcc-cu12") if file.stem == "ptxas")
    subprocess.run([ptxas, "-v", "-arch=sm_86", source, "-o", binary], check=True)
    assert binary.stat().st_size > 0


def test_without_a_gpu_a_cuda_fit_fails_and_does_not_fall_back(unsimulated):
    assert unsimulated("fit_without_a_gpu").startswith("device_unavailable The swarm cannot run on a GPU")
