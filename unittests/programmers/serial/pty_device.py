# SPDX-License-Identifier: GPL-2.0-or-later
"""The base of device models on a pseudo-terminal or a TCP port, with the chip of a `norkit serve` behind them."""

import os
import select
import socket
import threading
import tty

ACK = b"\x06"
NAK = b"\x15"


def spi_command(out, in_length=0):
    return b"\x13" + len(out).to_bytes(3, "little") + in_length.to_bytes(3, "little") + out


def size_class(length):
    """Lengths up to the same power of two are of one kind, and so are all up to a page with its command."""
    return 261 if length <= 261 else 1 << (length - 1).bit_length()


def read_classes(length):
    """A read is limited by its length alone, so a long one vouches for the shorter."""
    return {size_class(length >> shift) for shift in range(24)}


class Wire:
    """A bare serprog client."""

    def __init__(self, spec):
        host, port = spec.removeprefix("serprog:ip=").split(":")
        self.socket = socket.create_connection((host, int(port)), timeout=60)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.answers = self.socket.makefile("rb")

    def ask(self, request, length=0):
        self.socket.sendall(request)
        assert self.answers.read(1) == ACK
        return self.answers.read(length)

    def spi(self, out, in_length=0):
        return self.ask(spi_command(out, in_length), in_length)

    def delay(self, microseconds):
        self.ask(b"\x0e" + microseconds.to_bytes(4, "little"))
        self.ask(b"\x0f")

    def close(self):
        self.answers.close()
        self.socket.close()


class Stop(Exception):
    """The device is unplugged."""


class PtyDevice:
    """Runs `firmware()` in a thread. Leaving the `with` block fails the test if the host broke a rule.

    `fault` is "unplug", "silence" or "garbage", once, at the SPI command that starts with `fault_at`.
    With `dribble`, answers leave in pieces of that many bytes.
    `kinds` collects the kinds of request that the host makes, and `frames` what the chip gets.
    """

    def __init__(self, spec, fault=None, fault_at=b"", dribble=None, tcp=False):
        self.chip = Wire(spec)
        self.fault, self.fault_at, self.dribble = fault, fault_at, dribble
        self.listener = socket.create_server(("127.0.0.1", 0)) if tcp else None
        if tcp:
            self.master = None
            self.address = f"ip=127.0.0.1:{self.listener.getsockname()[1]}"
        else:
            self.master, self.slave = os.openpty()
            tty.setraw(self.slave)
            os.set_blocking(self.master, False)
            self.path = os.ttyname(self.slave)
            self.address = f"dev={self.path}"
        self.kinds, self.frames = set(), []
        self.pending = bytearray()
        self.violations = []
        self.stopping = False
        self.thread = threading.Thread(target=self.run)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        self.stopping = True
        self.thread.join()
        if self.listener:
            self.listener.close()
        else:
            os.close(self.slave)
        self.chip.ask(b"\x15\x00")
        self.chip.close()
        assert self.violations == []

    def run(self):
        try:
            self.firmware()
        except Stop:
            pass
        except Exception as error:
            self.violations.append(f"the model failed: {error!r}")
        self.hang_up()

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
        self.master = None

    def listen(self, seconds):
        """Returns whether anything happened. As behind a serial bridge, the firmware outlives a connection."""
        if not select.select([self.listener if self.master is None else self.master], [], [], seconds)[0]:
            return False
        if self.master is None:
            connection = self.listener.accept()[0]
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection.setblocking(False)
            self.master = connection.detach()
            return True
        try:
            data = os.read(self.master, 65536)
        except ConnectionError:
            data = b""
        if data:
            self.receive(data)
        else:
            self.hang_up()
        return True

    def receive(self, data):
        self.pending += data

    def waiting(self):
        """How many bytes the host has sent beyond those that were taken."""
        while self.listen(0):
            pass
        return len(self.pending)

    def take(self, length):
        while len(self.pending) < length:
            if not self.listen(0.02) and self.stopping:
                raise Stop
        data = bytes(self.pending[:length])
        del self.pending[:length]
        return data

    def give(self, data):
        """Like real firmware, this reads nothing while it cannot write."""
        while data and self.master is not None:
            if select.select([], [self.master], [], 0.02)[1]:
                try:
                    data = data[os.write(self.master, data[:self.dribble]):]
                except ConnectionError:
                    self.hang_up()
            elif self.stopping:
                raise Stop

    def answer_spi(self, accepted, out, in_length):
        self.frames.append(out)
        fault = self.fault if out.startswith(self.fault_at) else None
        if fault:
            self.fault = None
        if fault == "unplug":
            raise Stop
        while fault == "silence":
            self.take(1)
        data = self.chip.spi(out, in_length)
        self.give((b"\x7e" if fault == "garbage" else accepted) + data)
