# SPDX-License-Identifier: GPL-2.0-or-later
"""A model of the Bus Pirate v3: its terminal, its baud rate, and its binary bit-bang and SPI modes.

Also the imitation of it that a Bus Pirate 5 offers.
"""

import fcntl
import struct

from pty_device import PtyDevice, read_classes, size_class

DONE = b"\x01"
UART_FIFO = 4
SPI_FIFO = 8
BUFFER = 4096
TCGETS2 = 0x802C542A
RESET_BAUD = 115200
READS = {0x03: 4, 0x0B: 5, 0x5A: 5, 0x90: 4, 0xAB: 4, 0x4B: 5, 0x3C: 4}  # Bytes before the chip answers.
STATUS_READS = (0x05, 0x15, 0x35, 0x9F, 0xD7)
CLOCKS_KHZ = (30, 125, 250, 1000, 2000, 2600, 4000, 8000)
CLOCKS_KHZ_7_1 = (30, 125, 250, 1000, 50, 1300, 2000, 2600, 3200, 4000, 5300, 8000)
PUSH_PULL = 0b1000


class BusPirate(PtyDevice):
    """With `left_at`, a killed run has left it in SPI mode at that rate, `swallow` bytes short of a command."""

    def __init__(self, spec, version=(7, 1), board="v3.5", left_at=None, swallow=0, buffer=BUFFER, **faults):
        super().__init__(spec, **faults)
        self.version, self.board, self.swallow, self.buffer = version, board, swallow, buffer
        self.baud = self.spi_baud = left_at or RESET_BAUD
        self.mode = self.spi if left_at else self.terminal
        self.pins = self.format = self.speed = None
        self.clocks = CLOCKS_KHZ_7_1 if version == (7, 1) else CLOCKS_KHZ
        self.select_floats = False
        self.frame = None  # What was clocked since chip select fell.
        self.round_trips = 0

    def receive(self, data):
        """Bytes at another rate than the UART's are lost."""
        host_baud = struct.unpack_from("I", fcntl.ioctl(self.master, TCGETS2, bytes(44)), 40)[0]
        if abs(host_baud - self.baud) < 0.03 * self.baud:
            self.pending += data

    def firmware(self):
        self.take(self.swallow)
        while True:
            self.mode = self.mode()

    def line(self, prompt):
        self.give(prompt)
        text = b""
        while not text.endswith(b"\n"):
            text += self.take(1)
        self.give(text[:-1] + b"\r\n")
        self.kinds.add(("terminal", text))
        return int(text)

    def terminal(self):
        zeros, text = 0, b""
        while zeros < 20:
            byte = self.take(1)
            zeros += byte == b"\0"
            text += byte.strip(b"\0")
            if text == b"b\n" and self.version >= (5, 5):
                assert self.line(b"b\r\nSet serial port speed: (bps)\r\n 9. 115200\r\n10. BRG raw value\r\n(9)>") == 10
                self.baud = 4000000 // (self.line(b"Enter raw value for BRG\r\n\r\n(34)>") + 1)
                self.give(b"Adjust your terminal\r\nSpace to continue\r\n")
                while self.take(1) != b" ":
                    pass
            if byte == b"\n":
                text = b""
                self.give(b"HiZ>")
        return self.bitbang

    def bitbang(self):
        self.give(b"BBIO1")
        command = self.take(1)[0]
        self.kinds.add(("bit-bang", command))
        if command == 0x01:
            self.give(b"SPI1")
            return self.spi
        if command == 0x0F:
            self.baud = RESET_BAUD
            self.give(DONE + f"\r\nBus Pirate {self.board}\r\nFirmware v{self.version[0]}.{self.version[1]} (r1) "
                      "Bootloader v4.4\r\nDEVID:0x0447 REVID:0x3046 (24FJ64GA002 B8)\r\nHiZ>".encode())
            return self.terminal
        if command:
            self.violations.append(f"command {command:#x} drove pins in bit-bang mode")
        return self.bitbang

    def spi(self):
        self.spi_baud = self.baud
        command = self.take(1)[0]
        if command == 0x00:
            return self.bitbang
        if command == 0x04 and self.version >= (5, 5):
            self.write_then_read(*struct.unpack(">HH", self.take(4)))
        elif command >> 4 == 0x1:
            self.exchange(self.take((command & 0xF) + 1))
        else:
            self.configure(command)
            self.give(DONE)
        return self.spi

    def configure(self, command):
        self.kinds.add(("spi", command))
        if command in (0x02, 0x03):
            if self.frame and self.frame[0] not in (*READS, *STATUS_READS):
                self.chip.spi(self.frame)
            self.frame = b"" if command == 0x02 else None
        elif command >> 4 == 0x4:
            self.pins = command & 0xF
            self.select_floats = bool(command & 1) and not (self.format or 0) & PUSH_PULL
        elif command >> 4 == 0x6:
            self.speed, self.select_floats = self.clocks[command & 0xF], False
            if self.speed > 2000 and self.version < (6, 2):
                self.violations.append("this firmware's faster clocks are broken")
        elif command >> 4 == 0x8:
            self.format, self.select_floats = command & 0xF, False
        else:
            self.violations.append(f"unknown command {command:#x}")

    def write_then_read(self, out_length, in_length):
        assert out_length and self.format & 7 == 2
        self.kinds |= {("out", size_class(out_length)), *(("in", size) for size in read_classes(in_length))}
        if max(out_length, in_length) > self.buffer:
            self.give(b"\x00")
            return
        out = self.take(out_length)
        if self.waiting():
            self.kinds.add("write then read with more behind it")
        if self.waiting() > UART_FIFO:
            self.violations.append("the UART overran while the chip was being clocked")
        # Firmware 8 has no buffer between the UART and the bus.
        backlog = out_length * (1 - (self.speed * 1000 / 8) / (self.baud / 10))
        if self.version >= (8, 0) and backlog > UART_FIFO + SPI_FIFO:
            self.violations.append("the UART overran because the bus is slower than the line")
        self.round_trips += 1
        if self.select_floats:
            self.give(DONE + b"\xff" * in_length)
        else:
            self.answer_spi(DONE, out, in_length)

    def exchange(self, data):
        """The chip is behind a half-duplex link, so a read is repeated from its start for each piece."""
        if self.waiting() > UART_FIFO or (self.speed == 30 and len(data) > UART_FIFO):
            self.violations.append("the UART overran during a bulk transfer")
        self.round_trips += 1
        self.kinds.add("a further exchange" if self.frame else "a first exchange")
        self.frame += data
        header = READS.get(self.frame[0], 1 if self.frame[0] in STATUS_READS else len(self.frame))
        reply = self.chip.spi(self.frame[:header], len(self.frame) - header) if len(self.frame) > header else b""
        self.give(DONE + reply.rjust(len(self.frame), b"\xff")[-len(data):])


class BusPirate5(BusPirate):
    """Its legacy binary mode: no terminal, a made-up banner, and a clock that changes only with the format."""

    def __init__(self, spec):
        super().__init__(spec)
        self.mode, self.clocks, self.next_speed = self.spi, CLOCKS_KHZ, None
        self.zeros = 0

    def receive(self, data):
        self.pending += data

    def spi(self):
        command = self.take(1)[0]
        if command == 0x00:
            self.give(b"" if self.zeros % 16 else b"BBIO1")
        elif command == 0x01:
            self.give(b"SPI1")
        elif command == 0x0F:
            self.give(b"Bus Pirate v2.5\r\nCommunity Firmware v7.1\r\nHiZ>")
        elif command == 0x04:
            self.write_then_read(*struct.unpack(">HH", self.take(4)))
        else:
            self.configure(command)
            self.give(DONE)
        self.zeros = 0 if command else self.zeros + 1
        return self.spi

    def configure(self, command):
        if command >> 4 == 0x6:
            self.next_speed = self.clocks[command & 0xF]
        elif command >> 4 == 0x8:
            self.format, self.speed, self.select_floats = command & 0xF, self.next_speed, False
        else:
            super().configure(command)
