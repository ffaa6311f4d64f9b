"""The inside of a helper process. It knows nothing of the service: unpickling a task imports what it needs.

It answers each task twice: when the task is loaded, and then with its result or its error.
"""

import ctypes
import faulthandler
import gc
import os
import pickle
import signal
import struct
import sys
import traceback
from contextlib import suppress
from typing import BinaryIO

_LENGTH = struct.Struct("<Q")


def framed(value: object) -> tuple[bytes, bytes]:
    data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(data)), data


def read_frame(pipe: BinaryIO) -> bytes:
    """Raises EOFError if the other end has gone."""
    [length] = _LENGTH.unpack(_read_exactly(pipe, _LENGTH.size))
    return _read_exactly(pipe, length)


def main(niceness: str) -> None:
    if sys.platform != "win32":
        os.nice(int(niceness))
    # Ctrl+C reaches every process of the console. The server stops its helpers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tasks, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    # What libraries print about a caller's file belongs neither among the answers nor in the log.
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    # The garbage collector would visit a million new lists again and again, and find nothing.
    gc.disable()
    modules = 0
    with suppress(EOFError):
        while True:
            _answer(read_frame(tasks), answers)
            gc.collect()
            _give_back_free_memory()
            # Modules stay for good, so later collections need not visit them.
            if len(sys.modules) > modules:
                modules = len(sys.modules)
                gc.freeze()


def _give_back_free_memory() -> None:
    """glibc keeps what has been freed in the middle of its heap, unless it is asked."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _send(pipe: BinaryIO, frame: tuple[bytes, bytes]) -> None:
    pipe.writelines(frame)
    pipe.flush()


def _read_exactly(pipe: BinaryIO, length: int) -> bytes:
    if len(data := pipe.read(length)) < length:
        raise EOFError
    return data


def _answer(task: bytes, answers: BinaryIO) -> None:
    """Work that takes its `most_seconds` ends the process, in case no server is left to do so."""
    try:
        try:
            work, most_seconds = pickle.loads(task)
        finally:
            _send(answers, framed(None))
        faulthandler.dump_traceback_later(most_seconds, exit=True)
        outcome = framed((work(), None))
    except Exception as error:
        # A traceback does not pickle, and a note does.
        error.add_note(traceback.format_exc())
        outcome = framed((None, error))
    faulthandler.cancel_dump_traceback_later()
    _send(answers, outcome)


if __name__ == "__main__":
    main(*sys.argv[1:])
