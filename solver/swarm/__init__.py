"""The particle swarm of Lin, Chen and Huang (arXiv 2209.05752). docs/theory/paper.md lists each departure."""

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
