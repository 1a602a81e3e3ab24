"""Runs `rlss` commands under an I/O failure. Each runs in a fork, so the imports are paid only once.

Each line of input is `[failure, folder, arguments]`, and is answered by `[status, output, errors]`.
"""

import contextlib
import io
import json
import os
import resource
import signal
import sys

from rlss_cli import main

LARGEST_FILE = 150


def _fill_the_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (LARGEST_FILE, LARGEST_FILE))


def _kill_mid_write():
    """Python ignores the signal. By default it ends the process within the write, with no chance to tidy up."""
    _fill_the_disk()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)


def _close_the_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    sys.stdout = os.fdopen(writer, "w", buffering=1)


_FAILURES = {"full disk": _fill_the_disk, "kill": _kill_mid_write, "closed pipe": _close_the_pipe}


def _forked(failure, arguments):
    (out, to_out), (err, to_err) = os.pipe(), os.pipe()
    if not (child := os.fork()):
        try:
            sys.stdout, sys.stderr = os.fdopen(to_out, "w", buffering=1), os.fdopen(to_err, "w", buffering=1)
            _FAILURES[failure]()
            os._exit(main(arguments))
        finally:
            os._exit(99)
    os.close(to_out)
    os.close(to_err)
    with os.fdopen(out) as output, os.fdopen(err) as errors:
        texts = output.read(), errors.read()
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), *texts


def _here(arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()) as errors:
        return main(arguments), output.getvalue(), errors.getvalue()


if __name__ == "__main__":
    for failure, folder, arguments in map(json.loads, sys.stdin):
        os.chdir(folder)
        print(json.dumps(_forked(failure, arguments) if failure else _here(arguments)), flush=True)
