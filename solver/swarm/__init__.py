"""The particle swarm optimisation of Lin, Chen and Huang (arXiv 2209.05752), which is called "the paper".

A particle is one guess at the map's coefficients and at the angle θ of every point. Its score is the paper's
Eq. 8, the sum of squared distances from the points to the wall at those angles. At each iteration it is drawn
towards its personal best and the swarm's global best. docs/theory/paper.md lists each departure from the
paper. `solver.direct` finds the same map without a search, and is the default.

| Module | Job |
|---|---|
| `method` | The entry point, which runs swarms until two agree |
| `sampling`, `plan`, `state` | The points to fit, the bounds and the schedule, and the first positions |
| `iteration` | The outer loop and its stopping rule |
| `cpu_swarms`, `cpu_kernels`, `vectors` | The inner loop on the CPU |
| `cuda_swarms`, `cuda_kernels`, `cuda_check` | The same on a GPU, and a comparison of the two |
| `polish` | Least squares from a swarm's best particle |
| `paper` | The paper's own example, in its own units |
"""

from importlib.metadata import PackageNotFoundError, version


def gpu_problem() -> str | None:
    """Why the swarm cannot run on CUDA here, or None if it can. Numba's simulator counts as a GPU.

    This starts the CUDA driver, which a child forked afterwards cannot use.
    """
    try:
        version("numba-cuda")
    except PackageNotFoundError:
        return "numba-cuda is not installed; install cavitymap[gpu]"
    try:
        from numba import cuda

        if not cuda.is_available():
            return "no NVIDIA GPU with a working CUDA driver was found"
    except Exception as error:  # A broken toolkit fails in many ways, and each is an answer.
        return f"CUDA did not start ({error})"
    return None
