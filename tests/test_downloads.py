import gzip
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from lib import downloads
from lib.readers import InputError

DATA = gzip.compress(b"a;b\n" + b"1;2\n" * 50)
PAGE = b"<!DOCTYPE html><html>Moved</html>"


@pytest.fixture
def server(monkeypatch):
    """A loopback server that gives the queued answers in turn."""
    answers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = answers.pop(0)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("pooch.core.time.sleep", lambda _: None)
    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{http.server_port}/file", answers
        http.shutdown()


def test_a_download_is_retried_and_then_kept(server, tmp_path):
    url, answers = server
    answers += [(503, b""), (200, DATA[:-9]), (200, DATA)]
    for _ in range(2):
        folder = downloads.synop(tmp_path, [2006], url + "{year}")
    assert (folder / "synop_2006.csv.gz").read_bytes() == DATA and not answers


@pytest.mark.parametrize(
    ("answer", "sha256", "cause"),
    [
        ((200, PAGE), None, "web page"),
        ((200, DATA[:-9]), None, "cut off"),
        ((404, b""), None, "404"),
        ((200, DATA), "0" * 64, "hash"),
    ],
)
def test_a_bad_download_leaves_nothing_and_says_how_to_fetch_by_hand(server, tmp_path, answer, sha256, cause):
    url, answers = server
    answers += [answer] * 2
    with pytest.raises(InputError, match=f"(?s){cause}.*by hand"):
        downloads.fetch(url, tmp_path / "data.csv.gz", sha256, retries=1)
    assert not list(tmp_path.iterdir())
