"""The tables that a program loads itself."""

import sqlite3
from pathlib import Path

import pytest


def test_sqlite_load_gives_every_table(run):
    Path("data").mkdir()
    with sqlite3.connect("data/friends.db") as database:
        database.executescript(
            "CREATE TABLE friend(a, b, p); INSERT INTO friend VALUES ('Ann', 'bo', 0.25);"
            "CREATE TABLE age(who, years); INSERT INTO age VALUES ('bo', 7);"
        )
    Path("data/model.pl").write_text(
        ":- use_module(library(db)). :- sqlite_load('friends.db').\n"
        "P::knows(X,N) :- friend(X,Y,P), age(Y,N). query(knows(_,_))."
    )
    assert run("data/model.pl")[1] == "knows('Ann',7):\t0.25\n"


def test_csv_load_takes_no_column_for_a_probability(run):
    Path("t.csv").write_text(",name,p\n0,a,0.5\n")
    Path("t.pl").write_text(":- csv_load('t.csv', t). t(1,b).")
    assert run("t.pl", "--query", "t(I,X,P)")[1] == "t(0,a,0.5):\t1\n"
    assert run("t.pl", "--query", "t(I,X)")[1] == "t(1,b):\t1\n"


@pytest.mark.parametrize(
    ("directive", "table", "cause"),
    [
        ("csv_load('none.csv', t)", "", "cannot find the file none.csv"),
        ("csv_load('t.csv', 3)", "a\n", "expected the name of a predicate"),
        ("csv_load('t.csv', t)", "", "t.csv has no header"),
        ("csv_load('t.csv', t)", "a,b\n1,2\n1\n", "t.csv:3"),
        ("sqlite_load('t.csv')", "a\n", "t.csv is not an SQLite database"),
    ],
)
def test_faults_are_named(run, directive, table, cause):
    Path("t.csv").write_text(table)
    Path("t.pl").write_text(f":- {directive}. query(t(_,_)).")
    status, _, messages = run("t.pl")
    assert status == 1
    assert cause in messages
