"""A process that loads the solver once, and forks a copy of itself for each solve job of a local run.

Loading Numba takes a second, which is longer than many a job's solves. Each job is still a process of its
own, with its own log and exit status.
"""

import atexit
import gc
import os
import runpy
import select
import shutil
import signal
import socket
import socketserver
import subprocess
import sys
import tempfile
import threading
import traceback
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import NoReturn

from mcc_offload.study.launcher import ADDRESS

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start(source: Path | None) -> None:
    """Serve until this process ends. `source` is the folder of a checkout's package."""
    os.environ.pop(ADDRESS, None)
    if sys.platform != "linux":  # elsewhere the system's libraries do not survive a fork
        return
    folder = tempfile.mkdtemp()  # which only this user can enter
    paths = filter(None, (str(source or ""), os.environ.get("PYTHONPATH")))
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(f"{folder}/socket")
        except OSError:  # such as a path that is too long; jobs then load the solver themselves
            return shutil.rmtree(folder)
        listener.listen(1024)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(paths)},
        )
        os.environ[ADDRESS] = listener.getsockname()
    atexit.register(server.communicate)


class _Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    max_children = 100_000  # Snakemake limits the jobs


class _Job(socketserver.BaseRequestHandler):
    def handle(self) -> None:
        script, streams, _, _ = socket.recv_fds(self.request, 4096, 3)
        if not (worker := os.fork()):
            _work(os.fsdecode(script), streams)

        def end_with_the_launcher() -> None:
            with suppress(OSError):
                self.request.recv(1)
                os.kill(worker, signal.SIGKILL)

        threading.Thread(target=end_with_the_launcher, daemon=True).start()
        # The worker is reaped last, so its number cannot pass to another process before the kill.
        ended = os.waitid(os.P_PID, worker, os.WEXITED | os.WNOWAIT)
        assert ended is not None
        with suppress(OSError):
            self.request.send(b"%d" % (ended.si_status * (1 if ended.si_code == os.CLD_EXITED else -1)))
            self.request.recv(1)
        os.waitpid(worker, 0)


def _work(script: str, streams: list[int]) -> NoReturn:
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    try:
        runpy.run_path(script, run_name="__main__")  # on success it ends the process itself
    except SystemExit as stop:
        print(stop, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(1)


def _load_solver() -> None:
    from mcc_offload.study import batches, runner, warm_up  # noqa: F401

    with redirect_stdout(None):
        warm_up.compile_solver()
    gc.freeze()  # or each job's collector would walk, and so copy, all of Numba's objects


def serve(listener: socket.socket) -> None:
    """Until standard input closes, which it does however the parent ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a job ends when its launcher does
    loaded = False
    with _Server("", _Job, bind_and_activate=False) as server:
        server.socket = listener
        while sys.stdin not in select.select([sys.stdin, listener], [], [])[0]:
            if not loaded:  # only now, since a run may have nothing to solve
                with suppress(Exception):  # the job will meet the same error, and show it in its own log
                    _load_solver()
                loaded = True
            server.handle_request()
            server.collect_children()
        shutil.rmtree(Path(listener.getsockname()).parent)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
