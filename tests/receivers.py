"""Webhook receivers on loopback."""

import json
import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler
from ipaddress import ip_address
from socketserver import ThreadingTCPServer


@dataclass
class Received:
    path: str
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Receiver:
    """Gives each of `answers` in turn and the last for good.

    An answer is a status, a (status, headers) pair, or a function of the receiver and the stream.
    """

    def __init__(self, *answers, host="127.0.0.1", port=0, tls=None):
        assert ip_address(host).is_loopback
        self.answers = list(answers or [204])
        self.received = []
        self.connections = 0
        self.released = threading.Event()
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                headers = {name.lower(): value for name, value in self.headers.items()}
                answer = receiver.answers[0]
                receiver.answers = receiver.answers[1:] or receiver.answers
                receiver.received.append(Received(self.path, headers, body))
                if callable(answer):
                    with suppress(OSError):
                        answer(receiver, self.wfile)
                    return
                status, extra = answer if isinstance(answer, tuple) else (answer, {})
                self.send_response(status)
                for name, value in extra.items():
                    self.send_header(name, value)
                self.end_headers()

            do_GET = do_POST

            def log_message(self, *_):
                pass

        class Server(ThreadingTCPServer):  # HTTPServer would look its own address up
            daemon_threads = True
            request_queue_size = 128

            def verify_request(self, *_):
                receiver.connections += 1
                return True

        self._server = Server((host, port), Handler)
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_address[1]
        self.url = f"http://{host}:{self.port}/hook"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.released.set()
        self._server.shutdown()
        self._server.server_close()


def hang(receiver, stream):
    """Answers only once the receiver is released."""
    receiver.released.wait(120)
    stream.write(b"HTTP/1.1 204 No Content\r\n\r\n")


def drip(receiver, stream):
    """A 200 whose headers never end."""
    stream.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
    while not receiver.released.wait(0.02):
        stream.write(b".")


def endless_body(receiver, stream):
    stream.write(b"HTTP/1.1 200 OK\r\n\r\n")
    while not receiver.released.wait(0.02):
        stream.write(b".")
