"""`corpus fetch`, against a server on loopback."""

import hashlib
import io
import socket
import sys
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import corpuslab
from corpuslab.cli.main import run
from corpuslab.corpus import library
from corpuslab.corpus.catalogue import catalogue as real_catalogue
from corpuslab_plugins.management import download
from making import lines, zipped

FILES = {
    "alice.txt": b"a rabbit ran\n" * 50,
    "brown.zip": zipped(
        {"brown/cb01": "\tOne/cd 1/2/cd and/or/cc\n", "brown/ca01": "The/at U.S./np ./.\n\n./.\n"}
        | {"brown/README": "Not/text"}
    ),
}


@pytest.fixture
def catalogue(monkeypatch):
    """The real listings, for small files."""
    listings = {
        name: replace(each, size=len(data), sha256=hashlib.sha256(data).hexdigest())
        for name, each in real_catalogue().items()
        if (data := FILES.get(each.file_name))
    }
    for module in (
        "corpuslab_plugins.management.library",
        "corpuslab.corpus.lookup",
        "corpuslab.corpus.catalogue",
    ):
        monkeypatch.setattr(f"{module}.catalogue", lambda: listings)
    monkeypatch.setattr(download, "_PAUSES", (0, 0))


@pytest.fixture
def server(catalogue, monkeypatch):
    """Commits its `faults`, one a request, and then behaves."""
    ended = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            site.asked.append(self.path)
            fault = site.faults.pop(0) if site.faults else None
            data = FILES[self.path.rpartition("/")[2]]
            if fault == "silent":
                ended.wait(30)
                return
            self.send_response(fault if isinstance(fault, int) else 200)
            self.send_header("Content-Length", str(len(data) * (1 + (fault == "long"))))
            self.end_headers()
            self.wfile.write(
                {"cut": data[:9], "wrong": data[::-1], "long": data * 2}.get(fault, data)
            )

        def log_message(self, *_):
            pass

    site = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    site.asked, site.faults = [], []
    threading.Thread(target=site.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("CORPUSLAB_MIRROR", f"http://127.0.0.1:{site.server_port}/")
    yield site
    ended.set()
    site.shutdown()
    site.server_close()


def test_fetching_shows_the_terms_and_happens_once(cli, server):
    fetched = cli("corpus", "fetch", "alice", "brown")
    assert "non-commercial" in fetched.out and "Mochihashi" in fetched.out
    assert lines("alice") == ["a rabbit ran"] * 50
    assert lines("brown") == ["the us", "one andor"]
    assert "already" in cli("corpus", "fetch", "alice").out
    assert server.asked == ["/alice.txt", "/brown.zip"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (503, "503"),
        ("cut", "9 of 650"),
        ("wrong", "checksum"),
        ("long", "checksum"),
        ("silent", "timed out"),
    ],
)
def test_a_failure_is_tried_again_and_then_reported(cli, server, monkeypatch, fault, message):
    monkeypatch.setenv("CORPUSLAB_TIMEOUT", "0.3" if fault == "silent" else "30")
    server.faults += [fault] * 3
    cli("corpus", "fetch", "alice").assert_refused(1, "alice", message, "CORPUSLAB_MIRROR")
    assert (library.names(), len(server.asked)) == ([], 3)
    server.faults.append(fault)
    assert corpuslab.corpus_fetch("alice").summary == {"fetched": 1}


def test_a_mirror_may_have_the_layout_of_the_origin(cli, server):
    server.faults += [404, 404]
    cli("corpus", "fetch", "alice").assert_refused(1, "404")
    server.faults.append(404)
    corpuslab.corpus_fetch("alice")
    assert server.asked[-1].startswith("/daiti-m/textmodel/b94f6c87") and len(server.asked) == 4


def test_a_server_that_is_down(cli, server):
    server.shutdown()
    server.server_close()
    cli("corpus", "fetch", "alice").assert_refused(1, "127.0.0.1", "try again")


def test_a_folder_as_the_mirror(cli, catalogue, write, monkeypatch):
    monkeypatch.setenv("CORPUSLAB_MIRROR", "copies")
    write(FILES["alice.txt"].upper(), "copies/alice.txt")
    cli("corpus", "fetch", "alice").assert_refused(1, "checksum")
    cli("corpus", "fetch", "brown").assert_refused(1, "no brown.zip")
    write(FILES["alice.txt"], "copies/deeper/alice.txt")
    assert corpuslab.corpus_fetch("alice").summary == {"fetched": 1}


def test_a_text_of_the_users_is_never_replaced(cli, server, write):
    corpuslab.corpus_add("alice", write("mine"))
    cli("corpus", "fetch", "alice").assert_refused(1, "--replace")
    cli("corpus", "fetch", "alcie").assert_refused(2, "alice?")
    assert (lines("alice"), server.asked) == (["mine"], [])


def test_without_a_terminal_it_gives_the_command_and_opens_no_socket(cli, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", pytest.fail)
    monkeypatch.setattr(socket, "getaddrinfo", pytest.fail)
    refused = cli("compare", "alice.txt", "brown.txt", stdin="y\n")
    refused.assert_refused(1, "\ncorpuslab corpus fetch alice brown\n")
    assert cli("corpus", "list").status == 0


@pytest.mark.parametrize(
    ("answer", "status", "requests"), [("y\n", 0, 2), ("\n", 1, 0), ("", 1, 0)]
)
def test_a_terminal_is_asked(server, monkeypatch, capsys, answer, status, requests):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdin", Terminal(answer))
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    assert (run(["compare", "alice.txt", "brown.txt"]), len(server.asked)) == (status, requests)
    assert "non-commercial" in screen.getvalue().partition("[y/N]")[0]
    assert ("differ" in capsys.readouterr().out) == (status == 0)


def test_the_whole_catalogue_from_the_real_files(data, monkeypatch):
    monkeypatch.setenv("CORPUSLAB_MIRROR", str(data))
    assert corpuslab.corpus_fetch(list(real_catalogue())).summary == {"fetched": 9}
    (brown,) = corpuslab.count("brown").inputs
    assert brown["sha256"] == hashlib.sha256((data / "brown/brown.txt").read_bytes()).hexdigest()
