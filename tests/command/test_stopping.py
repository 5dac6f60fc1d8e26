import json
import os
import pty
import select
import signal
from pathlib import Path


def read_until(terminal, words):
    seen = b""
    while words not in seen:
        assert select.select([terminal], [], [], 120)[0], seen
        seen += os.read(terminal, 4096)
    return seen


def test_a_timeout_prints_bounds_and_no_progress_into_a_pipe(run):
    status, output, messages = run("hopeless.pl", "--timeout", "1.5", "--format", "jsonl")
    assert status == 3
    assert json.loads(output)["kind"] == "bounds"
    assert messages.startswith("note: the time limit")
    assert messages.count("\n") == 1


def test_a_terminal_shows_progress_and_ctrl_c_prints_bounds(start):
    terminal, its_other_end = pty.openpty()
    process = start("hopeless.pl", stderr=its_other_end)
    read_until(terminal, b"gap")
    process.send_signal(signal.SIGINT)
    assert b" \rnote: Ctrl-C" in read_until(terminal, b"Ctrl-C")  # The line is blanked first.
    assert process.stdout.read().endswith("(bounds)\n")
    assert process.wait() == 3
    os.close(terminal)
    os.close(its_other_end)


def test_ctrl_c_while_reading_ends_at_once(start):
    os.mkfifo("slow.pl")
    before = set(os.listdir())
    process = start("slow.pl", "-o", "out.txt")
    with Path("slow.pl").open("w"):
        process.send_signal(signal.SIGINT)
        assert process.wait() == 3
    assert "answers are missing" in process.stderr.read()
    assert set(os.listdir()) == before


def test_ctrl_c_while_writing_ends_at_once(start):
    process = start("many.pl")
    process.stdout.readline()
    process.send_signal(signal.SIGINT)
    assert process.wait() == 3


def test_a_timeout_covers_reading(start):
    process = start("-", "--timeout", "0.1")
    assert process.wait() == 3
    assert "time limit" in process.stderr.read()
