"""A user's program on the client that openapi-python-client makes."""

import io
import sys

from generated import Client
from generated.api.exports import coefficients_csv
from generated.api.files import upload
from generated.api.jobs import create_job, get_job
from generated.api.pictures import plot_png
from generated.models import JobRequest, Profile, Upload
from generated.types import File

with Client(sys.argv[1]) as client:
    circle = Profile(points=[[3, -5], [-3, -5]], bulges=[1, 1])
    created = create_job.sync(client=client, body=JobRequest(profile=circle))
    job = get_job.sync(created.id, client=client, prefer="wait=60")
    print(f"{job.result.map_.alpha:.3f}")
    print("csv" if "alpha" in coefficients_csv.sync(job.id, client=client) else "nothing")
    print(plot_png.sync(job.id, client=client).payload.read(4)[1:].decode())

    file = File(io.BytesIO(b"3,0\n0,3\n-3,0\n0,-3\n"), "circle.csv")
    print(upload.sync(client=client, body=Upload(file=file, cover=2, scan=False)).name)
    print(create_job.sync(client=client, body=JobRequest(profile=Profile(points=[]))).code)
