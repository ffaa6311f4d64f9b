import os

# Before NumPy loads: every figure is for one BLAS thread a process, as in the service.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
