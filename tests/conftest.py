import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from corpuslab.cli.main import run

# These share a process, or each would wait for numba to compile the same samplers.
COMPILING = ("test_docs", "test_pitman_yor", "test_segmenting", "test_smoothers")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("CORPUSLAB_TEST_EXAMPLES", "50")),
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test has its own home and working folder."""
    for name in [name for name in os.environ if name.startswith("CORPUSLAB_")]:
        monkeypatch.delenv(name)
    for name in "COLUMNS", "FORCE_COLOR", "NO_COLOR", "TTY_COMPATIBLE":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("CORPUSLAB_HOME", str(tmp_path / "home"))
    (tmp_path / "desk").mkdir()
    monkeypatch.chdir(tmp_path / "desk")
    return tmp_path / "home"


@pytest.fixture(scope="session")
def data(request):
    folder = request.config.real_data
    if not folder:
        pytest.skip("the real corpora are not here: set CORPUSLAB_TEST_DATA")
    return folder


def pytest_configure(config):
    folder = os.environ.get("CORPUSLAB_TEST_DATA")
    config.real_data = folder and Path(folder).resolve()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """With -n, a file stays in one process, so that what its tests share is made once."""
    for item in items:
        group = "samplers" if item.path.stem in COMPILING else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture
def write():
    """Writes a file in the working folder, and gives its name."""
    numbers = count(1)

    def write(content, name=None):
        path = Path(name or f"text{next(numbers)}.txt")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return write


@pytest.fixture
def without_extras(monkeypatch):
    """As if the ja and icu extras were not installed."""
    for tokenizer in "mecab", "icu":
        monkeypatch.setattr(f"corpuslab_plugins.tokenizers.{tokenizer}.describe", dict)


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def assert_refused(self, status, *words):
        """One or two lines, with these words in them, and no result."""
        assert (self.status, self.out) == (status, ""), self.err
        assert 1 <= len(self.err.splitlines()) <= 2
        assert "Traceback" not in self.err
        assert "not foreseen" not in self.err
        for word in words:
            assert word in self.err


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command line in this process."""

    def cli(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        status = run([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return cli


@pytest.fixture
def spawn():
    """Starts the command line as a process of its own."""

    def spawn(*arguments, env=(), **options):
        return subprocess.Popen(
            [sys.executable, "-m", "corpuslab", *map(str, arguments)],
            env={**os.environ, **dict(env)},
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
        )

    return spawn


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs a plugin from its source, as pip would."""
    site = tmp_path / "site"
    site.mkdir()
    names = []

    def install(name, source):
        (site / f"{name}.py").write_text(f"from corpuslab.hookspecs import *\n{source}", "utf-8")
        info = site / f"{name}-1.0.dist-info"
        info.mkdir(exist_ok=True)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[corpuslab]\n{name} = {name}\n")
        names.append(name)
        sys.modules.pop(name, None)
        monkeypatch.setattr(sys, "dont_write_bytecode", True)
        monkeypatch.syspath_prepend(site)

    yield install
    for name in names:
        sys.modules.pop(name, None)
