"""The engine's messages name the command's flags. Python's callers are told of their own arguments."""

import re

# The first that fits a flag applies. A flag after a quote, a slash or a letter is the user's own text.
_REWORDINGS = [
    (re.compile(r"(?<![\w'\"/-])" + pattern), replacement)
    for pattern, replacement in [
        (r"`maybelog learn FILE --examples FILE` writes", "learn(examples) gives"),
        (r"name it without --facts", "read it with add_file"),
        (r"use --query\b", "pass a query"),
        (r"--facts '([^']*)'", r"add_facts('\1')"),
        (r"--facts ([^\s=]+=[^\s)]+|[^\s:]+(?=:))", r"add_facts('\1')"),
        (r"--(facts|triples|anyburl|edb)\b", r"add_\1"),
        (r"--header yes\b", "header=True"),
        (r"--header no\b", "header=False"),
        (r"--all\b", "all=True"),
        (r"--depth (\d+)", r"depth=\1"),
        (r"--(depth|epsilon|timeout|memory)\b", r"\1="),
    ]
]


def _reworded(line: str) -> str:
    for pattern, replacement in _REWORDINGS:
        line = pattern.sub(replacement, line)
    return line


def for_python(message: str) -> str:
    """The lines that are indented by four spaces quote the user's file, and stay as they are."""
    if "--" not in message:
        return message
    return "\n".join(line if line.startswith("    ") else _reworded(line) for line in message.split("\n"))
