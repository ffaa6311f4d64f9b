"""CUDA without a GPU. The simulator and the compiler cannot share a process, so each test has its own."""

import os
import subprocess
import sys
import textwrap

from tests.support.programs import require_module


def run_python(script, *arguments, simulator):
    require_module("numba_cuda")
    environment = os.environ | {"NUMBA_ENABLE_CUDASIM": str(int(simulator)), "CUDA_VISIBLE_DEVICES": "-1"}
    command = [sys.executable, "-c", textwrap.dedent(script), *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_the_simulated_kernel_matches_the_cpus_penalty_and_update():
    done = run_python("from app.cli.main import main; main()", "check-gpu", simulator=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("differs from the CPU") == 2
    assert "No card was checked" in done.stdout


def test_the_check_fails_on_a_kernel_that_is_wrong():
    script = """
        from app.cli.main import main
        from solver.swarm import cuda_kernels
        cuda_kernels.MIX_FIRST += 2
        main()
    """
    done = run_python(script, "check-gpu", simulator=True)
    assert done.returncode == 1
    assert "disagrees with the CPU" in done.stderr


def test_a_simulated_fit_follows_the_cpus_without_its_kernel():
    script = """
        import numpy as np
        from solver import fit
        from solver.swarm import cpu_kernels
        from solver.swarm.paper import ellipse_points

        def trace(device):
            pso = {"population": 12, "max_iterations": 2, "restarts": 1}
            result = fit(ellipse_points(10), method="pso", terms=2, seed=3, device=device, pso=pso)
            flown = [entry.lg_penalty for entry in result.trace if entry.stage in ("swarm", "restart")]
            return [*flown, result.fit.lg_penalty]

        expected = trace("cpu")
        del cpu_kernels.fly
        np.testing.assert_allclose(trace("cuda"), expected, atol=1e-6)
        print(len(expected), round(expected[-1], 3))
    """
    done = run_python(script, simulator=True)
    assert done.stdout.split() == ["5", "7.747"], done.stderr


def test_the_kernel_compiles_and_assembles_for_sm_86(tmp_path):
    script = """
        import subprocess, sys
        from importlib.metadata import files
        from pathlib import Path
        import numba, numpy as np
        from numba import cuda
        from solver.swarm import cuda_kernels
        from solver.swarm.cuda_fleet import kernel_arrays, kernel_scalars
        from cavitymap.models.swarm import SwarmOptions
        from solver.swarm.plan import make_plan
        from solver.swarm.state import scatter

        plan = make_plan(np.array([-2j, 0.5 - 1.5j, -1j]), True, 1, SwarmOptions())
        arrays = np.zeros(1, np.int64), *kernel_arrays(plan, [scatter(plan, 0)])
        arguments = *arrays, *kernel_scalars(plan), 0, 1
        ptx, _ = cuda.compile_ptx(cuda_kernels.fly, tuple(map(numba.typeof, arguments)), cc=(8, 6))
        source = Path(sys.argv[1], "fly.ptx")
        source.write_text(ptx)
        ptxas = next(file.locate() for file in files("nvidia-cuda-nvcc-cu12") if file.stem == "ptxas")
        subprocess.run([ptxas, "-v", "-arch=sm_86", source, "-o", source.with_suffix(".cubin")], check=True)
    """
    done = run_python(script, str(tmp_path), simulator=False)
    assert done.returncode == 0, done.stderr
    ptx = (tmp_path / "fly.ptx").read_text()
    assert all(word in ptx for word in (".target sm_86", ".entry", "bar.sync", "fma.rn.f64"))
    assert (tmp_path / "fly.cubin").stat().st_size > 0


def test_without_a_gpu_a_cuda_fit_fails_and_does_not_fall_back():
    script = """
        from solver import SolverError, fit
        from solver.swarm.paper import ellipse_points
        try:
            fit(ellipse_points(10), method="pso", terms=2, device="cuda")
        except SolverError as error:
            print(error.code, error)
    """
    assert run_python(script, simulator=False).stdout.startswith(
        "device_unavailable The swarm cannot run on a GPU"
    )
