import os
import resource
import stat
from pathlib import Path

import pytest

ANSWERS = "path(a,b):\t0.5\npath(a,c):\t0.3\n"


def test_a_file_is_replaced_through_its_link_and_keeps_its_permissions(run):
    Path("real.txt").write_text("an older and much longer text than the answers")
    Path("real.txt").chmod(0o640)
    Path("link.txt").symlink_to("real.txt")
    assert run("paths.pl", "-o", "link.txt") == (0, "", "")
    assert Path("real.txt").read_text() == ANSWERS
    assert stat.S_IMODE(Path("real.txt").stat().st_mode) == 0o640


def test_a_fault_leaves_no_file(run):
    before = set(os.listdir())
    assert run("-", "-o", "out.txt", text="a :- .")[0] == 1
    assert set(os.listdir()) == before


def test_a_failed_write_leaves_the_old_file(run):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    Path("out.txt").write_text("old")
    before = set(os.listdir())
    status, _, messages = run("many.pl", "-o", "out.txt", preexec_fn=limit_file_size)
    assert status == 1
    assert "cannot write out.txt" in messages
    assert Path("out.txt").read_text() == "old"
    assert set(os.listdir()) == before


@pytest.mark.parametrize("path", ["missing/out.txt", "."])
def test_an_unwritable_place_is_refused_before_the_run(run, path):
    status, _, messages = run("hopeless.pl", "-o", path)
    assert status == 1
    assert f"cannot write {path}" in messages


@pytest.mark.parametrize("path", ["-", "/dev/stdout", "/dev/fd/1"])
def test_standard_output_by_name(run, path):
    assert run("paths.pl", "-o", path) == (0, ANSWERS, "")
    Path("log.txt").write_text("before\n")
    with Path("log.txt").open("a") as log:
        assert run("paths.pl", "-o", path, stdout=log)[0] == 0
    assert Path("log.txt").read_text() == "before\n" + ANSWERS


def test_a_named_pipe_is_written_in_place(start):
    os.mkfifo("pipe")
    process = start("paths.pl", "-o", "pipe")
    assert Path("pipe").read_text() == ANSWERS
    assert process.wait() == 0


def test_a_closed_pipe_ends_the_run_quietly(start):
    process = start("many.pl")
    assert process.stdout.readline() == "n(1):\t0.5\n"
    process.stdout.close()
    assert process.stderr.read() == ""
    assert process.wait() == 0


@pytest.mark.parametrize("argument", ["paths.pl", "many.pl", "--help"])
def test_a_full_disk_is_an_error(run, argument):
    with Path("/dev/full").open("w") as full:
        status, _, messages = run(argument, stdout=full)
    assert status == 1
    assert "No space left on device" in messages
