"""What a user installs, from a wheel or from a git URL, is whole and works.

Each new environment has links to the declared dependencies and to nothing else. So nothing is
downloaded, and neither this checkout nor an undeclared package can fill a gap.
"""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tomllib
import venv
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from zipfile import ZipFile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import corpuslab

ROOT = Path(__file__).parent.parent
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PROJECT = PYPROJECT["project"]
PACKAGES = {
    "corpuslab": "corpuslab",
    "corpuslab_plugins": "plugins/corpuslab_plugins",
    "corpuslab_corpora": "corpora",
}
# What lies about in a folder that has been worked in.
JUNK = [
    ".venv/lib/a.py",
    ".mypy_cache/a.json",
    "corpora/.DS_Store",
    "corpora/__pycache__/a.pyc",
    "corpuslab/.DS_Store",
    "dist/old.whl",
    "plugins/corpuslab_plugins/pitman_yor/__pycache__/a.nbi",
    "report.html",
]
EXPLORE = """
import asyncio
from corpuslab.tui.app import Explorer

async def main():
    async with Explorer([]).run_test() as pilot:
        await pilot.pause()
        print(*pilot.app.css_path)

asyncio.run(main())
"""


def run(*command, cwd=None):
    outside = ("PYTHONPATH", "PYTHONHOME", "PYTHONDONTWRITEBYTECODE", "GIT_", "PIP_")
    env = {name: value for name, value in os.environ.items() if not name.startswith(outside)}
    env |= {"PYTHONUTF8": "1", "GIT_CONFIG_GLOBAL": os.devnull}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(*arguments, python=sys.executable):
    offline = ["--no-index", "--no-build-isolation", "--no-cache-dir"]
    run(sys.executable, "-m", "pip", "--python", python, *arguments, *offline)


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path.as_posix() for path in paths if not {"__pycache__", ".DS_Store"} & {*path.parts}}


def shipped():
    return {
        f"{name}/{file}" for name, folder in PACKAGES.items() for file in files_in(ROOT / folder)
    }


def with_all_they_need(requirements):
    found, waiting = {}, [(Requirement(each), "") for each in requirements]
    while waiting:
        requirement, extra = waiting.pop()
        if requirement.marker and not requirement.marker.evaluate({"extra": extra}):
            continue
        found[canonicalize_name(requirement.name)] = each = metadata.distribution(requirement.name)
        extras = ["", *requirement.extras]
        waiting += [
            (Requirement(needed), name) for needed in each.requires or () for name in extras
        ]
    return found.values()


@dataclass
class Environment:
    folder: Path

    def __post_init__(self):
        if os.name != "posix":
            pytest.skip("needs symbolic links")
        venv.create(self.folder, symlinks=True)
        self.python = self.folder / "bin/python"
        self.site = Path(sysconfig.get_path("purelib", "venv", {"base": str(self.folder)}))
        self.borrow(PROJECT["dependencies"])

    def borrow(self, requirements):
        for each in with_all_they_need(requirements):
            for top in {file.parts[0] for file in each.files} - {"..", "__pycache__"}:
                if not (self.site / top).exists():
                    (self.site / top).symlink_to(each.locate_file(top))

    def corpuslab(self, command):
        return run(self.folder / "bin/corpuslab", *command.split())


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source") / "project"
    left_out = shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__", "dist")
    shutil.copytree(ROOT, copy, ignore=left_out)
    for name in JUNK:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        (copy / name).write_text("junk")
    return copy


@pytest.fixture(scope="module")
def built(project, tmp_path_factory):
    """The sdist, a wheel made from that, and a wheel made from the folder."""
    first, second = tmp_path_factory.mktemp("dist"), tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "hatchling", "build", "--directory", first, cwd=project)
    (sdist,) = first.glob("*.tar.gz")
    pip("wheel", "--no-deps", "--wheel-dir", second, sdist)
    return sdist, *second.glob("*.whl"), *first.glob("*.whl")


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, project, tmp_path_factory):
    environment = Environment(tmp_path_factory.mktemp(request.param))
    if request.param == "wheel":
        source = request.getfixturevalue("built")[1]
    else:
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        run("git", "init", cwd=project), run("git", "add", ".", cwd=project)
        run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "All", cwd=project)
        environment.borrow(PYPROJECT["build-system"]["requires"])
        source = f"git+{project.as_uri()}"
    pip("install", "--no-compile", source, python=environment.python)
    return environment


def test_a_wheel_holds_the_packages_and_no_more(built):
    about = f"corpuslab-{corpuslab.__version__}.dist-info/"
    records = ["METADATA", "RECORD", "WHEEL", "entry_points.txt", "licenses/LICENSE"]
    _, from_sdist, from_folder = built
    for wheel in from_sdist, from_folder:
        with ZipFile(wheel) as archive:
            assert set(archive.namelist()) == shipped() | {about + name for name in records}


def test_the_sdist_can_be_tested_and_holds_no_junk(built):
    with tarfile.open(built[0]) as archive:
        names = {name.split("/", 1)[1] for name in archive.getnames()}
    assert names & set(JUNK) == set()
    assert {"LICENSE", "README.md", "CITATION.cff", ".ci/run", "tests/conftest.py"} <= names
    assert built[0].stat().st_size < 2**21


def test_every_file_is_installed(installed):
    for name in PACKAGES:
        place = run(installed.python, "-c", f"import {name}; print({name}.__file__)")
        assert Path(place.strip()).resolve() == (installed.site / name / "__init__.py").resolve()
    files = {f"{name}/{file}" for name in PACKAGES for file in files_in(installed.site / name)}
    assert files == shipped()
    assert {"corpuslab/py.typed", "corpuslab_plugins/py.typed"} <= files


def test_the_plugins_samples_and_catalogue_are_found(installed):
    plugins = json.loads(installed.corpuslab("plugins --format json"))
    assert plugins["warnings"] == []
    built_in = [
        row
        for row in corpuslab.plugins().to_dict()["tables"]["contributions"]
        if row["package"] == "corpuslab"
    ]
    assert plugins["tables"]["contributions"] == built_in != []
    listed = installed.corpuslab("corpus list")
    assert "harbour" in listed and "sarashina" in listed


@pytest.mark.parametrize(
    "command", ["compare harbour essay", "score mori --train tabi", "pseudowords words --seed 1"]
)
def test_a_command_gives_what_it_does_here(installed, cli, command):
    assert installed.corpuslab(command) == cli(*command.split()).out != ""


def test_the_report_and_explore_have_their_style_sheets(installed):
    installed.corpuslab("style harbour --sections size,hinton -o report.html")
    page = Path("report.html").read_text("utf-8")
    assert (ROOT / "corpuslab/output/page.css").read_text("utf-8").strip() in page
    assert "<svg" in page
    sheet = Path(run(installed.python, "-c", EXPLORE).strip())
    assert sheet.resolve() == (installed.site / "corpuslab/tui/app.tcss").resolve()


def test_the_dependencies_are_just_what_is_imported():
    imported = {"opencc", "glin_profanity", "better_profanity"}  # Only their files are read.
    for path in (path for folder in PACKAGES.values() for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    owners = metadata.packages_distributions()
    # The extras may not be installed, but their modules are named as their packages are.
    used = {
        owners.get(name, [name])[0] for name in imported - {*sys.stdlib_module_names, *PACKAGES}
    }
    extras = PROJECT["optional-dependencies"]
    declared = [*PROJECT["dependencies"], *extras["ja"], *extras["icu"]]
    assert set(map(canonicalize_name, used)) == {
        canonicalize_name(Requirement(each).name) for each in declared
    }


def test_the_citation_has_the_version():
    cited = re.findall(r"^version: (.*)", (ROOT / "CITATION.cff").read_text("utf-8"), re.MULTILINE)
    assert cited == [corpuslab.__version__]
