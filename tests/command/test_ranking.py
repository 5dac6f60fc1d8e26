"""`--best` and `--above`, and the example that scores link prediction from them."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "hits_at_10.py"

Run = Callable[..., tuple[int, str, str]]


def test_best_and_above(run: Run) -> None:
    program = "0.2::p(a). 0.9::p(b). 0.5::p(c). query(p(_))."
    assert run("-", "--best", "2", text=program) == (0, "p(b):\t0.9\np(c):\t0.5\n", "")
    assert run("-", "--above", "0.6", text=program) == (0, "p(b):\t0.9\n", "")
    assert run("-", "--best", "0", text=program)[0] == 2
    assert run("explain", "-", "--best", "1", text=program)[0] == 2


def test_the_example_filters_known_tails(run: Run) -> None:
    def example(*arguments: str, text: str = "") -> str:
        return subprocess.check_output([sys.executable, EXAMPLE, *arguments], input=text, text=True)

    # Ten known tails of 7 come before the one that is tested, and ten wrong ones of 008.
    train = [f"7\tlikes\tk{i}\n008\tknows\tk{i}\n" for i in range(10)] + ["7\tknows\tx\n008\tknows\tx\n"]
    Path("train.txt").write_text("".join(train))
    Path("test.txt").write_text("7\tlikes\tx\n008\tlikes\tx\n")
    Path("mined.rules").write_text("2\t1\t0.5\tlikes(X,Y) <= knows(X,Y)\n")
    Path("queries.pl").write_text(example("queries", "test.txt"))
    for best, score in {"10": "0.000 (0 of 2; 1 undecided)", "11": "0.500 (1 of 2; 0 undecided)"}.items():
        data = ["--triples", "train.txt", "--anyburl", "mined.rules", "--depth", "1"]
        answers = run("queries.pl", *data, "--best", best, "--format", "jsonl")[1]
        assert example("score", "test.txt", "train.txt", text=answers) == f"filtered hits@10: {score}\n"
