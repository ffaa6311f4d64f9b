"""What servers and workers both need of their machine: settings, cores, logs, kernels and child processes."""
