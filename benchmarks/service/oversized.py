"""Time and memory to read or refuse small files that ask for huge work, and a poll beside them."""

import asyncio
import io
import json
import subprocess
import threading
import time
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import ezdxf
import openpyxl
import psutil
import xlwt

from benchmarks.service.load import BODY, Connection, polls_during, running, upload_of
from tests.support.processes import COMMAND, ROOT, family

BOX = [(-4, -10), (4, -10), (4, -7), (-4, -7)]
TABLE = "".join(f"{x},{y}\n" for x, y in BOX)


def drawing(fill_block, copies, row_spacing):
    """A box, and beside it a block repeated in a square array."""
    document, text = ezdxf.new(), io.StringIO()
    fill_block(document.blocks.new("BOLT"))
    document.modelspace().add_lwpolyline(BOX, close=True)
    document.modelspace().add_blockref("BOLT", (20, 0)).grid((copies, copies), (row_spacing, 1))
    document.write(text)
    return text.getvalue().encode()


def far_cell_xlsx(cell, quote='"'):
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in BOX:
        book.active.append(row)
    book.active[cell] = 1
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).decode().replace(f'"{cell}"', f"{quote}{cell}{quote}"))
    return edited.getvalue()


def far_cells_xls(sheets):
    book, saved = xlwt.Workbook(), io.BytesIO()
    for index in range(sheets):
        sheet = book.add_sheet(f"Sheet {index}")
        sheet.write(0, 0, 1)
        sheet.write(65_535, 255, 1)
    book.save(saved)
    return saved.getvalue()


def files():
    return {
        "an ordinary table.csv": TABLE.encode(),
        "repeated 999.csv": b"999\r\n" * 60,
        "leading blank lines.csv": ("\n" * 120_000 + TABLE).encode(),
        "a far cell.xlsx": far_cell_xlsx("XFD20000"),
        "a far cell in single quotes.xlsx": far_cell_xlsx("XFD20000", "'"),
        "far cells on many sheets.xls": far_cells_xls(20),
        "a billion blocks.dxf": drawing(lambda block: block.add_line((0, 0), (0.1, 0)), 32_767, 0),
        "40,000 ellipses.dxf": drawing(lambda block: block.add_ellipse((0, 0), (0.2, 0), 0.5), 200, 1),
    }


@contextmanager
def watched(process):
    """Yields a dict that gets the seconds taken, and the most that one process of the family held."""
    seen, done = {"megabytes": 0}, threading.Event()

    def watch():
        while not done.is_set():
            with suppress(psutil.Error):
                largest = max(member.memory_info().rss for member in family(process))
                seen["megabytes"] = max(seen["megabytes"], largest / 1e6)
            done.wait(0.02)

    watcher, started = threading.Thread(target=watch), time.perf_counter()
    watcher.start()
    try:
        yield seen
    finally:
        seen["seconds"] = time.perf_counter() - started
        done.set()
        watcher.join()


async def by_upload(stack, name, content, job_path):
    poller, sender = await Connection().open(stack), await Connection().open(stack)
    with watched(stack.server) as seen:
        sent = asyncio.ensure_future(sender.ask(*upload_of("/v1/jobs/upload", name, content)))
        slowest = max(await polls_during(sent, poller, job_path))
    status, body = sent.result()
    outcome = f"{status} {json.loads(body).get('code', '')}"
    return f"{outcome:26}{seen['seconds']:5.2f} s {seen['megabytes']:5.0f} MB, slowest poll {slowest:4.0f} ms"


def by_command(stack, name, content):
    file = stack.folder / name
    file.write_bytes(content)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*COMMAND, "fit", file], cwd=ROOT, **quiet) as command, watched(command) as seen:
        command.wait()
    return f"{f'exit {command.returncode}':26}{seen['seconds']:5.2f} s {seen['megabytes']:5.0f} MB"


async def main(folder=""):
    """`folder` holds files to use instead of those made here."""
    chosen = {file.name: file.read_bytes() for file in sorted(Path(folder).iterdir())} if folder else files()
    with running("embedded") as stack:
        _, job = await (await Connection().open(stack)).ask("POST", "/v1/jobs", BODY, wait=60)
        for name, content in chosen.items():
            print(f"{name}, {len(content):,} bytes")
            print("  upload ", await by_upload(stack, name, content, json.loads(job)["links"]["self"]))
            print("  command", by_command(stack, name, content), flush=True)
