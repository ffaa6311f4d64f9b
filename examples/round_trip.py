"""Submit an outline, wait for its map, and save the coefficients."""

import json
import os
from pathlib import Path

from cavitymap import Client

url = os.environ.get("CAVITYMAP_URL", "http://127.0.0.1:8000")
request = json.loads(Path(__file__).with_name("ellipse.json").read_text())

with Client(url, os.environ.get("CAVITYMAP_KEY")) as client:
    job = client.wait(client.submit(request).id)
    if job.result is None:
        raise SystemExit(job.error.message if job.error else job.status)
    print("alpha =", job.result.map.alpha)
    Path("coefficients.csv").write_bytes(client.download(job.id, "coefficients.csv"))
