"""Circuits against the engine's own answers, gradients against finite differences, and learning."""

import copy
import re
import runpy

import numpy as np
import pytest
import torch
from samples import EDGES, PATHS, ROOT, ctrl_c, tangle

import maybelog
from maybelog import Program
from maybelog.torch import Layer

# Each {} is an input, in the circuit's order.
PROGRAMS = {
    "recursion": (
        PATHS + "{}::edge(a,b). {}::edge(b,c). {}::edge(c,a). {}::edge(a,b). edge(c,d).",
        "path(X,Y)",
        ["edge"],
    ),
    "negation": (
        "{}::a(1). {}::a(2). 0.6::b(1). 0.3::b(2). q(X) :- a(X), \\+ b(1), \\+ b(2).",
        "q(X)",
        ["a"],
    ),
    "choices": (
        "{}::c(1); {}::c(2); 0.1::d. {}::e. q(X) :- c(X), e. q(0) :- \\+ c(1), \\+ d.",
        "q(X)",
        ["c/1", "e"],
    ),
    "evidence": ("{}::a(1). {}::a(2). {}::a(3). w :- a(1). w :- a(2), a(3). evidence(w).", "a(X)", ["a"]),
    "rules": (
        "f(1,2). f(2,3). f(3,1). evidence(s(2),false). "
        "{}::s(1). {}::s(X) :- f(X,_). {}::s(X) :- f(X,Y), s(Y).",
        "s(X)",
        ["s"],
    ),
    "choices by rule": ("n(1). n(2). {}::c(X,a); {}::c(X,b) :- n(X). q(V) :- c(1,V), c(2,V).", "q(V)", ["c"]),
    "unreached rows": ("{}::a(1). {}::a(2). {}::a(3). q :- a(2).", "q", ["a"]),
}


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize(("written", "options"), [(0.2, {}), (0.0, {"collapse": "none", "magic": False})])
def test_values_match_queries_and_gradients_pass_gradcheck(name, written, options):
    text, query, inputs = PROGRAMS[name]
    count = text.count("{}")
    circuit = Program(text.format(*[written] * count)).compile(query, inputs=inputs, **options)
    assert circuit.probabilities.tolist() == [written] * count
    batch = np.random.default_rng(0).uniform(0.05, 0.45, (11, count))
    for row, outputs in zip(batch, circuit.evaluate(batch), strict=True):
        answers = Program(text.format(*row)).query(query)
        assert circuit.outputs == tuple(answer.atom for answer in answers)
        assert outputs == pytest.approx([answer.probability for answer in answers], rel=1e-12)
    assert torch.autograd.gradcheck(Layer(circuit), torch.tensor(batch[:3], requires_grad=True))


def test_a_probability_of_one_is_still_an_input():
    circuit = Program("1.0::a. 1::b :- a. c :- b.").compile("c", inputs=["b", "a"])
    assert circuit.inputs == ("b at <text>:1", "a")
    assert circuit.gradient([0.5, 0.25]).tolist() == [0.25, 0.5]


def test_a_mined_rule_has_one_coin(tmp_path):
    (tmp_path / "rules").write_text("10\t5\t0.5\tr(X,Y) <= e(X,Y)\n")
    program = Program("e(a,b). e(b,c). both :- r(a,b), r(b,c).")
    program.add_anyburl(tmp_path / "rules")
    assert program.compile("both", inputs="r").evaluate([0.3]).tolist() == [0.3]


def test_batches_of_any_shape_on_any_number_of_threads():
    circuit = Program(PATHS + EDGES).compile("path(a,X)", inputs="edge")
    batch = np.random.default_rng(0).random((3, 40_001, 3))
    first, second, direct = np.moveaxis(batch, -1, 0)
    assert np.allclose(circuit.evaluate(batch)[..., 1], 1 - (1 - direct) * (1 - first * second))
    assert np.array_equal(circuit.gradient(batch, threads=1), circuit.gradient(batch, threads=3))
    assert circuit.evaluate(np.zeros((0, 3))).shape == (0, 2)
    layer = copy.deepcopy(Layer(circuit))
    assert layer(torch.rand(5, 3)).dtype == torch.float32


def test_impossible_evidence_spoils_only_its_row():
    circuit = Program("0.5::a. 0.5::b. c :- a ; b. evidence(c).").compile("a", inputs=["a", "b"])
    assert np.array_equal(circuit.evaluate([[0, 0], [0.5, 0]]), [[np.nan], [1]], equal_nan=True)


@pytest.mark.parametrize(
    ("batch", "message"),
    [
        ([0.5], "2 inputs"),
        ([[0, 0], [-3, 0]], "row 1.*c\\(1\\)"),
        ([np.nan, 0], "nan"),
        ([0.5, 0.4], "add up to 1.1"),
    ],
)
def test_a_batch_must_hold_probabilities(batch, message):
    circuit = Program("0.3::c(1); 0.3::c(2); 0.2::d.").compile("c(X)", inputs="c")
    with pytest.raises(maybelog.UsageError, match=message):
        circuit.evaluate(batch)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ([], "at least one"),
        ("sure", "no inputs"),
        ("absent", "no inputs"),
        (["a", "a/0"], "twice"),
        ("b", "computed"),
    ],
)
def test_what_cannot_be_an_input(inputs, message):
    with pytest.raises(maybelog.Error, match=message):
        Program("sure(0.5). 0.5::a. P::b :- sure(P), a.").compile("b", inputs=inputs)


def test_ctrl_c_stops_a_long_batch():
    circuit = Program(tangle("a", 36)).compile("tangle(a)", inputs="coin")
    with ctrl_c(after=0.3):
        while True:
            circuit.gradient(np.full((200_000, 36), 0.5))


def run_example(name, capsys):
    runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
    return capsys.readouterr().out


def test_digits_are_learnt_from_their_sums(capsys):
    assert float(re.search(r"([\d.]+)%", run_example("digit_sums.py", capsys))[1]) >= 90


def test_rule_confidences_are_learnt_from_labels(capsys):
    lines = run_example("rule_confidences.py", capsys).splitlines()
    assert [float(line.partition("::")[0]) for line in lines] == pytest.approx([0.05, 0.6, 0.3], abs=0.05)


def test_a_softmax_in_single_precision_gives_probabilities():
    circuit = Program("0.3::d(0); 0.3::d(1); 0.3::d(2). q(1) :- d(_). q(0) :- \\+ d(_).").compile(
        "q(X)", inputs="d"
    )
    outputs = Layer(circuit)(torch.randn(1000, 3, generator=torch.Generator().manual_seed(0)).softmax(1))
    assert (outputs.min(), outputs.max()) == (0, 1)


def test_second_derivatives_are_refused():
    layer = Layer(Program("0.5::e(1). 0.5::e(2). q :- e(1), e(2).").compile("q", inputs="e"))
    with pytest.raises(maybelog.UsageError, match="first derivatives"):
        torch.autograd.functional.hessian(lambda logits: layer(logits.sigmoid())[0], torch.zeros(2))
