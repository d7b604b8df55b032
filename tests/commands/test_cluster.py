import json
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from tests.commands.course import ANSWERS, contents, make_course, slow_class

distributed = pytest.importorskip("distributed", reason="Dask is not installed")


def start(stack, folder, *words):
    process = stack.enter_context(
        subprocess.Popen([sys.executable, "-m", *words], cwd=folder, stderr=subprocess.DEVNULL)
    )
    stack.callback(process.kill)
    return process


def test_a_cluster_gives_a_local_run_s_bytes_though_a_worker_is_killed(simgrade, tmp_path, tmp_path_factory):
    reader = f"def flip(p): return len(open({str(tmp_path / 'spec.yaml')!r}).read())"
    make_course(tmp_path, ANSWERS | slow_class(10) | {"reader": reader})
    elsewhere = tmp_path_factory.mktemp("cluster")
    loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:
        card = elsewhere / "scheduler.json"
        scheduler = start(
            stack, elsewhere, "distributed.cli.dask_scheduler", *loopback, "--port=0", f"--scheduler-file={card}"
        )
        while scheduler.poll() is None and not (card.exists() and card.read_text().endswith("}")):
            time.sleep(0.05)
        address = json.loads(card.read_text())["address"]
        one_process = ("--nthreads=1", "--no-nanny")
        workers = [
            start(stack, elsewhere, "distributed.cli.dask_worker", address, *loopback, *one_process) for _ in "ab"
        ]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        run = start(stack, tmp_path, "grader", "grade", "spec.yaml", "class", "--out=far", f"--scheduler={address}")
        while run.poll() is None and len(list(tmp_path.glob("far/reports/*"))) < 6:
            time.sleep(0.01)
        workers[0].kill()
        assert run.poll() is None
        assert run.wait(timeout=200) == 0
    simgrade("grade", "spec.yaml", "class", "--out", "near", "--jobs", 1)
    assert contents(tmp_path / "far") == contents(tmp_path / "near")
