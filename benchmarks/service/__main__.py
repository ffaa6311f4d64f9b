"""The service under load, on private servers on loopback.

python -m benchmarks.service throughput | chaos | scale | neighbours    a few minutes each
python -m benchmarks.service memory                                     about twenty minutes
"""

import asyncio
import sys

from benchmarks.service import chaos, memory, neighbours, scale, throughput

BENCHMARKS = {
    each.__name__.rpartition(".")[2]: each for each in (throughput, chaos, scale, neighbours, memory)
}

if len(sys.argv) != 2 or sys.argv[1] not in BENCHMARKS:
    sys.exit(__doc__)
asyncio.run(BENCHMARKS[sys.argv[1]].main())
