"""A user's file that has the name of one of our packages, on real processes."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from sectorwise.shadowing import API_PACKAGES, INSTALLED_IN

pytestmark = pytest.mark.slow

USES_THE_API = "import sectorwise\nprint(len(sectorwise.example_day(100).flights))\n"
MUST_NOT_RUN = "raise SystemExit('the shadow ran')\n"


def python(folder, *arguments, **variables):
    return subprocess.run(
        [sys.executable, "-B", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(INSTALLED_IN)} | variables,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )


def message(shadow):
    return (
        f"{shadow} hides Sectorwise's own package `{shadow.stem}`. "
        "Rename it, or move it out of Python's import path.\n"
    )


def write(file, text):
    file.parent.mkdir(exist_ok=True)
    file.write_text(text)
    return file


def test_every_installed_package_is_looked_for():
    settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
    packages = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    assert {*API_PACKAGES, "sectorwise", "ui"} == set(packages)


@pytest.mark.parametrize("name", API_PACKAGES)
def test_a_script_with_our_name_gets_one_import_error(tmp_path, name):
    script = write(tmp_path / f"{name}.py", "print('started')\n" + USES_THE_API)
    done = python(tmp_path, script.name)
    assert (done.returncode, done.stdout) == (1, "started\n")
    assert done.stderr.endswith(f"ImportError: {message(script)}")
    assert done.stderr.count("Traceback") == 1


@pytest.mark.parametrize("name", API_PACKAGES)
def test_the_command_names_a_package_with_no_traceback(tmp_path, name):
    write(tmp_path / name / "__init__.py", MUST_NOT_RUN)
    done = python(tmp_path, "-m", "sectorwise", "runs")
    assert (done.returncode, done.stderr) == (1, f"Error: {message(tmp_path / name)}")


def test_however_the_command_is_started(tmp_path):
    shadow = write(tmp_path / "solver.py", MUST_NOT_RUN)
    command = write(tmp_path / "bin" / "sectorwise", "from sectorwise.cli.main import main\nmain()")
    path = os.pathsep.join(map(str, (tmp_path, INSTALLED_IN)))
    for arguments in (["-msectorwise"], ["-X", "utf8", "-um", "sectorwise", "-m"], [command]):
        assert python(tmp_path, *arguments, PYTHONPATH=path).stderr == f"Error: {message(shadow)}"


def test_another_program_can_catch_the_error(tmp_path):
    """Its package imports ours while `python -m` is still finding it, as our own does."""
    shadow = write(tmp_path / "flows.py", "")
    code = "import flows\ntry:\n    import sectorwise\nexcept ImportError as e:\n    print(e)\n"
    write(tmp_path / "program" / "__init__.py", code)
    write(tmp_path / "program" / "__main__.py", "")
    done = python(tmp_path, "-m", "program", "sectorwise")
    assert (done.returncode, done.stdout) == (0, message(shadow))


def test_several_are_named_in_one_message(tmp_path):
    shadows = [write(tmp_path / name, MUST_NOT_RUN) for name in ("flows.py", "solver.py")]
    [line] = python(tmp_path, "-m", "sectorwise").stderr.splitlines()
    assert all(part in line for part in (*map(str, shadows), "Rename them"))


@pytest.mark.parametrize("script", ["analysis.py", "ui.py"])
def test_other_scripts_and_plain_folders_are_harmless(tmp_path, script):
    write(tmp_path / script, USES_THE_API)
    for name in API_PACKAGES:
        write(tmp_path / name / "options.py", MUST_NOT_RUN)
    done = python(tmp_path, script)
    assert (done.stdout, done.stderr) == ("100\n", "")


def test_only_the_viewer_minds_a_file_called_ui(tmp_path):
    shadow = write(tmp_path / "ui.py", MUST_NOT_RUN)
    assert python(tmp_path, "-m", "sectorwise", "runs").returncode == 0
    done = python(tmp_path, "-m", "sectorwise", "view")
    assert (done.returncode, " ".join(done.stderr.split())) == (
        1,
        f"Error: {message(shadow)}".strip(),
    )


def test_our_own_packages_may_be_reached_through_a_link(tmp_path):
    (tmp_path / "flows").symlink_to(INSTALLED_IN / "flows")
    assert python(tmp_path, "-c", "import sectorwise").returncode == 0
