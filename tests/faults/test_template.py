"""The process that a server forks its children from is lost, and they start as on Windows and macOS."""

import sys

import pytest

from tests.support.faults import assert_succeeds_once, started
from tests.support.processes import children_running, eventually, family, frozen, is_gone
from tests.support.stack import prepared_stack

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a template")


@pytest.fixture
def stack(tmp_path):
    with prepared_stack(tmp_path, "embedded") as stack:
        stack.revive()
        yield stack


def template_of(stack):
    [template] = [child for child in family(stack.server) if child.name() == "cavitymap-idle"]
    return template


def test_workers_outlive_the_template_and_are_replaced_without_it(stack):
    workers = children_running(stack.server, "worker.embedded", "cavitymap-solve")
    assert [worker.ppid() for worker in workers] == [stack.server.pid] * 2
    job = started(stack.client)
    holder = stack.holder(job)
    template_of(stack).kill()
    holder.kill()
    assert_succeeds_once(stack, job, attempts=[2])
    assert [worker for worker in workers if is_gone(worker)] == [holder]
    assert "worker.embedded" in stack.holder(job).cmdline()
    assert f"Worker process {holder.pid} ended with code -9" in stack.log("serve")
    assert "Traceback" not in stack.log("serve")


def test_a_frozen_template_is_given_up_on(stack):
    with frozen(template := template_of(stack)):
        answer = stack.client.post("/v1/outlines/read", files={"file": "0,-3\n2,-3\n1,-2\n"})
        eventually(lambda: is_gone(template))
    assert answer.json()["request"]["profile"]["points"] == [[0, -3], [2, -3], [1, -2]]
    assert "The template process is lost" in stack.log("serve")


def test_a_template_has_no_thread_and_no_cuda_for_a_fork_to_break(stack):
    template = template_of(stack)
    assert template.num_threads() == 1
    libraries = [mapped.path for mapped in template.memory_maps()]
    assert any("llvmlite" in path for path in libraries)
    assert not any("cuda" in path.partition("site-packages")[2] for path in libraries)
