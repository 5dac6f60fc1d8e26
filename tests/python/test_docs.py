"""Runs the examples of the manual. A block of `text` is what the code before it prints."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from samples import ROOT

BUILD = Path(os.environ.get("MAYBELOG_BUILD", ROOT / "build"))


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.S | re.M)
    assert found
    return "".join(found)


@pytest.mark.parametrize("page", ["python.md", "tasks.md"])
def test_python_page(page, capsys):
    exec(blocks(page, "python"), {"__name__": "__main__"})
    assert capsys.readouterr().out == blocks(page, "text")


@pytest.mark.parametrize("place", ["cores", "cluster"])
def test_cluster_page(place, request, capsys):
    client = request.getfixturevalue("client") if place == "cluster" else None
    exec(blocks("cluster.md", "python"), {"__name__": "__main__", "client": client})
    assert capsys.readouterr().out == blocks("cluster.md", "text")


def test_cpp_page_and_example_against_an_installed_library(tmp_path):
    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    project = shutil.copytree(ROOT / "examples" / "cpp", tmp_path / "project")
    headers = ["iostream", "maybelog/arrow.hpp", "maybelog/maybelog.hpp"]
    source = "".join(f"#include <{header}>\n" for header in headers)
    (project / "page.cpp").write_text(source + "int main() {\n" + blocks("cpp.md", "cpp") + "}\n")
    with (project / "CMakeLists.txt").open("a") as file:
        file.write("add_executable(page page.cpp)\n" + blocks("cpp.md", "cmake").replace("routes", "page"))
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "prefix")
    run("cmake", "-S", project, "-B", "built", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={tmp_path}/prefix")
    run("cmake", "--build", "built")
    assert run(tmp_path / "built" / "page") == blocks("cpp.md", "text")
    assert run(tmp_path / "built" / "routes").endswith(
        "reachable(town):\t0.616\nstrengthen road(pass,town)\n"
    )
    assert "maybelog" in run(tmp_path / "prefix" / "bin" / "maybelog", "--version")
