"""The wheel."""

import os
import shutil
import subprocess
import sys
import zipfile

from support import CREDIT_REQUEST, FIGURE_2, ROOT


def test_the_wheel_has_every_file_and_runs_outside_the_checkout(tmp_path):
    copy, site = tmp_path / "copy", tmp_path / "site"
    for folder in ("translator", "asp"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    sources = {str(path.relative_to(copy)) for path in copy.rglob("*") if path.is_file()}
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    build = "import setuptools.build_meta as backend; backend.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=copy, check=True, capture_output=True)
    with zipfile.ZipFile(next(copy.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
        packed = {name for name in wheel.namelist() if ".dist-info" not in name}
    assert packed == {"poql/" + name.removeprefix("translator/") for name in sources}

    answer = f"len(poql.read_log({CREDIT_REQUEST!r}).query({FIGURE_2!r}))"
    script = f"import poql; print(poql.__file__, {answer})"
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}
    )
    assert printed.decode().split() == [str(site / "poql" / "__init__.py"), "1"]


def test_a_query_imports_only_what_it_needs():
    script = (
        "import sys; from poql.cli import main; main.main(sys.argv[1:], standalone_mode=False); "
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, "query", CREDIT_REQUEST, FIGURE_2]
    subprocess.check_output(command)  # fills the cache
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "poql.engine.engine" in loaded
    assert loaded.isdisjoint(["polars", "pandas", "flask", "poql.reasoning", "poql.mining"])
