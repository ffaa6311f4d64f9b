"""The work behind `cavitymap fit`, imported only once the command line has been parsed.

Start at `run.py`. `inputs`, `flags` and `destinations` check the command and give a `plan` of tasks. `pool`
and `local` fit them here, or `remote` on a service. Each ends in one of the `outcomes`, which `report` prints
and `drive` tabulates.
"""
