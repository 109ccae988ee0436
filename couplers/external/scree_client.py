"""The solver's side of scree's external protocol; see docs/external.md. It needs pyzmq and msgpack.

Copy this file beside your solver, and call serve() with an object that has:

    hello()         -> a dict: 'trades' ('cells', 'particles' or 'surface'), and the mesh if there is one
    step(request)   -> a dict of results
    save()          -> bytes; optional, for a solver that has state
    restore(state)

A solver whose material is scree's samples leads instead; see samples().

Arrays arrive as array('d'), which numpy.frombuffer takes with no copy. Any buffer of doubles can be sent.
"""

import json
import os
import time
import traceback
from array import array
from contextlib import contextmanager

import msgpack
import zmq

PROTOCOL = 1


def _read_invitation(path, timeout):
    deadline = time.monotonic() + timeout
    while not os.path.exists(path):
        if time.monotonic() > deadline:
            raise TimeoutError(f"scree has not written {path} within {timeout} s")
        time.sleep(0.05)
    with open(path) as file:
        status = os.fstat(file.fileno())
        if status.st_uid != os.getuid() or status.st_mode & 0o077:
            raise PermissionError(f"{path} must be yours, and closed to others")
        return json.load(file)


def _as_bytes(value):
    view = memoryview(value)
    if view.format not in ("d", "<d"):
        raise TypeError(f"an array has the format {view.format!r}; it must hold doubles")
    return view.tobytes()


def _with_arrays(message):
    return {name: array("d", value) if isinstance(value, bytes) and name != "state" else value for name, value in message.items()}


@contextmanager
def connect(invitation=None, timeout=600):
    """Gives send(type, message), and receive(), which gives None once scree closes the link. A fault goes to scree."""
    details = _read_invitation(invitation or os.environ["SCREE_INVITATION"], timeout)
    password = bytes.fromhex(details["password"])
    with zmq.Context() as context, context.socket(zmq.DEALER) as socket:
        socket.linger = 1000
        socket.heartbeat_ivl, socket.heartbeat_timeout = 5000, 30000
        if "serverKey" in details:
            socket.curve_serverkey = bytes.fromhex(details["serverKey"])
            socket.curve_publickey, socket.curve_secretkey = zmq.curve_keypair()

        def send(kind, message):
            socket.send_multipart([password, msgpack.packb({**message, "type": kind}, default=_as_bytes)])

        def receive():
            while True:
                poller.poll()
                if not socket.poll(100):
                    raise ConnectionError("scree has gone")
                frames = socket.recv_multipart()
                message = msgpack.unpackb(frames[1]) if len(frames) == 2 and frames[0] == password else {"type": "ping"}
                if message["type"] != "ping":
                    return None if message["type"] == "close" else _with_arrays(message)

        with socket.get_monitor_socket(zmq.EVENT_DISCONNECTED | zmq.EVENT_CONNECT_RETRIED) as monitor:
            poller = zmq.Poller()
            for watched in (socket, monitor):
                poller.register(watched, zmq.POLLIN)
            socket.connect(details["address"])
            try:
                yield send, receive
            except Exception:
                send("error", {"message": traceback.format_exc()})
                raise
            finally:
                socket.disable_monitor()


def _answer(solver, request):
    if request["type"] == "step":
        return solver.step(request)
    if request["type"] == "save":
        return {"state": solver.save() if hasattr(solver, "save") else b""}
    if request["type"] != "restore":
        raise ValueError(f"this client does not know the request {request['type']!r}")
    if hasattr(solver, "restore"):
        solver.restore(request["state"])
    return {}


def serve(solver, invitation=None, timeout=600):
    """Answers scree until it closes the link. `timeout` is the longest wait for it to appear (s)."""
    with connect(invitation, timeout) as (send, receive):
        send("hello", {**solver.hello(), "protocol": PROTOCOL})
        while request := receive():
            send(request["type"], _answer(solver, request))


class Samples:
    """scree's pool of samples. `now` has their stress and tangent, and at first `commits` and the solver's saved `state`."""

    def __init__(self, send, receive, count, kinds):
        self._send, self._receive = send, receive
        self.now = self._ask("hello", protocol=PROTOCOL, trades="samples", count=count, kinds=kinds)

    def _ask(self, kind, **message):
        self._send(kind, message)
        answer = self._receive()
        if answer is None:
            raise SystemExit("scree has stopped")
        return answer

    def trial(self, gradient):
        """Nine doubles du_i/dx_j for each sample, counted from its committed state."""
        self.now = self._ask("trial", gradient=gradient)
        return self.now

    def commit(self, position, values=None, state=None):
        """Three doubles for each sample; numbers by name for the script; and bytes from which the solver can go on."""
        self._ask("commit", position=position, values=values, state=state)

    def roll_back(self):
        self.now = self._ask("rollBack")
        return self.now


@contextmanager
def samples(count, kinds=None, invitation=None, timeout=600):
    """with samples(count) as pool: ... `kinds` has a double for each, which chooses among the script's samples."""
    with connect(invitation, timeout) as (send, receive):
        yield Samples(send, receive, count, kinds)
        send("end", {})
        receive()
