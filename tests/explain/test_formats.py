"""Explanations as the programs that show them see them: a JSON reader, Graphviz and a browser."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

MARKUP = '</script><img src=x onerror="document.title=1"><!-- &amp; \\N'
ATOM = "'" + MARKUP.replace("\\", "\\\\") + "'"
PROGRAM = f"""0.5::edge(a,{ATOM}). 0.6::edge({ATOM},c). 0.4::edge(a,c).
path(X,Y) :- edge(X,Y).
path(X,Y) :- path(X,Z), edge(Z,Y).
query(path(a,c)). query(path(c,a)).
"""

BROWSER_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--virtual-time-budget=10000",
]


def visit(page, actions, folder):
    """Opens the page, runs the body of an async function in it, and gives what that returns."""
    browser = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert browser, "this test needs chromium on the PATH, or named by CHROMIUM"
    driver = f"""<script>
      const all = selector => [...document.querySelectorAll(selector)];
      const texts = selector =>
          all(selector).filter(each => each.checkVisibility()).map(each => each.textContent);
      const click = async target => {{
        target.dispatchEvent(new MouseEvent('click', {{bubbles: true, cancelable: true}}));
        await new Promise(resolve => setTimeout(resolve, 50));
      }};
      (async () => {{ {actions} }})().catch(error => `${{error}}`).then(result => {{
        document.body.replaceChildren(document.createElement('pre'));
        document.body.firstChild.textContent = JSON.stringify(result);
      }});
    </script>"""
    path = folder / "page.html"
    path.write_text(page.replace("</body>", driver + "</body>"))
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        browser,
        *BROWSER_FLAGS,
        *as_root,
        f"--user-data-dir={folder / 'profile'}",
        "--dump-dom",
        path.as_uri(),
    ]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True).stdout
    return json.loads(html.unescape(re.search(r"<pre>(.*)</pre>", shown)[1]))


def test_page_unfolds_a_proof_and_keeps_text_as_text(maybelog, tmp_path):
    page = maybelog("explain", "-", "--format", "html", text=PROGRAM).stdout
    assert not re.search(r"\b(src|href)=[\"']|url\(|@import", page)
    actions = """
      const folded = texts('.proof code.atom');
      await click(all('.proof > summary')[1]);
      await click(all('.proof')[1].querySelector('.step > summary'));
      const seen = {folded, unfolded: texts('.proof code.atom'), images: all('img').length,
                    title: document.title, boxes: all('.drawing rect').length,
                    bars: all('.influence .bar').length};
      await click(all('nav .entry')[1]);
      return {...seen, failed: texts('.failed')};"""
    assert visit(page, actions, tmp_path) == {
        "folded": ["path(a,c)", "edge(a,c)"],
        "unfolded": ["path(a,c)", "edge(a,c)", "path(a,c)", f"path(a,{ATOM})", f"edge({ATOM},c)"],
        "images": 0,
        "title": "Why path(a,c)",
        "boxes": 5,
        "bars": 3,
        "failed": ["✗ edge(c,a)", "✗ path(c,Z)"],
    }


def test_page_builds_only_what_is_on_view(maybelog, tmp_path):
    program = """0.9999::e(X,Y) :- between(1,10000,X), Y is X+1. r(1). r(Y) :- r(X), e(X,Y).
                 0.1::n(X) :- between(1,3000,X). query(r(10001)). query(n(_))."""
    actions = """
      const elements = all('*').length;
      await click(all('.drawing .cut')[0]);
      return [elements, texts('.drawing rect + text')[0]];"""
    elements, focus = visit(
        maybelog("explain", "-", "--format", "html", text=program).stdout, actions, tmp_path
    )
    assert elements < 2000
    assert focus == "r(9994)"


def test_jsonl_extends_the_answers(maybelog):
    answers = map(json.loads, maybelog("-", "--format", "jsonl", text=PROGRAM).stdout.splitlines())
    lines = maybelog(
        "explain", "-", "--format", "jsonl", "--top", "1", "--influences", "2", text=PROGRAM
    ).stdout
    proved, unproved = map(json.loads, lines.splitlines())
    assert [proved, unproved] == [proved | next(answers), unproved | next(answers)]
    assert [step["atom"] for proof in proved["proofs"] for step in proof["steps"]] == [
        "path(a,c)",
        "edge(a,c)",
    ]
    assert proved["covered"] == 0.4
    assert [each["derivative"] for each in proved["influences"]] == pytest.approx([0.7, 0.36])
    assert [failure["goal"] for failure in unproved["failures"]] == ["edge(c,a)", "path(c,Z)"]


def drawn_texts(dot):
    drawing = subprocess.run(
        ["dot", "-Tsvg"], input=dot, capture_output=True, encoding="utf-8", check=True
    ).stdout
    return [html.unescape(text) for text in re.findall(r"<text[^>]*>(.*?)</text>", drawing)]


def test_graphviz_draws_proofs_and_trigger_graphs(maybelog):
    assert f"0.5::edge(a,{ATOM})" in drawn_texts(
        maybelog("explain", "-", "--format", "dot", text=PROGRAM).stdout
    )
    assert drawn_texts(maybelog("export", "-", "--as", "graph", text=PROGRAM).stdout) == [
        *["v1 \xa0<stdin>:2", "path(X,Y) :- edge(X,Y)", "depth 1, 2 facts, 2 trees"],
        *["v2 \xa0<stdin>:3", "path(X,Y) :- path(X,Z), edge(Z,Y)", "depth 2, 1 fact, 1 tree"],
    ]


def test_the_stages_are_those_that_the_manual_shows(maybelog):
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text()
    program, rules, lineage = re.findall(r"^```prolog\n(.*?)^```", page, re.S | re.M)
    assert maybelog("export", "-", "--as", "rules", text=program).stdout == rules
    assert lineage in maybelog("export", "-", "--as", "problog", text=program).stdout


def test_text_is_a_tree(maybelog):
    program = "0.5::a. 0.4::b.\nc :- a.\nq :- c, \\+b.\nquery(c)."
    assert maybelog("explain", "-", "--only", "q", text=program).stdout == (
        """q: 0.3

  proof 1: 0.3
    q             <stdin>:3
    ├─ c          <stdin>:2
    │  └─ 0.5::a  <stdin>:1
    └─ 0.6::\\+b   <stdin>:3

  this proof covers 0.3, 100% of the answer

  rules
    <stdin>:2  c :- a.
    <stdin>:3  q :- c, \\+b.

  influence: the derivative by each probability
    +0.6       ██████████ 0.5::a  <stdin>:1
    -0.5       ░░░░░░░░   0.4::b  <stdin>:1
"""
    )


def test_a_limit_leaves_the_proofs_of_a_hopeless_count(maybelog):
    program = """0.02::edge(X,Y) :- between(1,60,X), between(1,60,Y).
                 reached(1). reached(Y) :- reached(X), edge(X,Y). query(reached(60))."""
    done = maybelog("explain", "-", "--format", "jsonl", "--timeout", "3", text=program, status=3)
    explained = json.loads(done.stdout)
    assert explained["kind"] == "bounds"
    assert [proof["probability"] for proof in explained["proofs"]] == pytest.approx([0.02, 0.0004, 0.0004])


def test_a_limit_leaves_the_best_proofs_of_a_hopeless_search(maybelog):
    program = """0.5::s(0,a); 0.5::s(0,b).
                 0.6::s(T,a); 0.4::s(T,b) :- between(1,40,T), U is T-1, s(U,a).
                 0.4::s(T,a); 0.6::s(T,b) :- between(1,40,T), U is T-1, s(U,b).
                 0.6::o(T) :- s(T,a). 0.4::o(T) :- s(T,b).
                 evidence(o(T)) :- between(1,4,T). query(s(40,a))."""
    done = maybelog("explain", "-", "--format", "jsonl", "--timeout", "2", text=program, status=3)
    assert "only the best found" in done.stderr
    assert json.loads(done.stdout)["proofs"]


@pytest.mark.parametrize(
    "words",
    ["export -", "export - --as pdf", "explain - --top 0", "explain - --only a --query a", "- --top 1"],
)
def test_wrong_calls(maybelog, words):
    assert maybelog(*words.split(), text="a.", status=2).stdout == ""
