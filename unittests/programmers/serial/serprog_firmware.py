# SPDX-License-Identifier: GPL-2.0-or-later
"""Models of serprog firmware, from the barest device to those that people use."""

import time

from pty_device import ACK, NAK, PtyDevice, read_classes, size_class

MANDATORY = {0x00, 0x01, 0x02, 0x10, 0x13}
USB_STICK = MANDATORY | {0x03, 0x04, 0x05, 0x12, 0x14, 0x15}
WITH_DELAYS = USB_STICK | {0x07, 0x08, 0x0B, 0x0E, 0x0F, 0x11}
ARGUMENT_LENGTHS = {0x0E: 4, 0x12: 1, 0x13: 6, 0x14: 4, 0x15: 1, 0x16: 1, 0x17: 1, 0x18: 1}
LIBFRSER_POLLS = {0x17: 4, 0x18: 8}  # Its builds for LPC and parallel chips have their own use for these.

SETTINGS = (0x12, 0x15, 0x16, 0x17, 0x18)
USB_PACKET = 64
USB_FIFO = 256

FIRMWARES = {
    "minimal": dict(commands=MANDATORY, buffer=16),
    "tiny-buffer": dict(commands=WITH_DELAYS, buffer=32, max_out=25, max_in=64),
    "frser-duino": dict(commands=WITH_DELAYS, buffer=224, max_out=217, max_in=1 << 16),
    "libfrser-lpc": dict(commands=WITH_DELAYS | {0x09, 0x0A, 0x0C, 0x0D, *LIBFRSER_POLLS}, buffer=1020, buses=14,
                         arguments=ARGUMENT_LENGTHS | LIBFRSER_POLLS),
    # kukrimate's rewrite on TinyUSB.
    "pico-serprog": dict(commands=USB_STICK, buffer=0xFFFF),
    "stacksmashing": dict(name="pico-serprog", commands=USB_STICK, buffer=0xFFFF, habit="swallows"),
    "stm32-vserprog": dict(commands=USB_STICK, buffer=0xFFFF, habit="clocks", ignores_unknown=True),
    "renamed-vserprog": dict(name="flasher", commands=USB_STICK, buffer=0xFFFF, habit="clocks", ignores_unknown=True),
    "stm32-serprog-rs": dict(commands=USB_STICK, buffer=0xFFFF, max_out=128, max_in=128, refuses=True,
                             ignores_unknown=True),
    "esp32-serprog": dict(commands=USB_STICK - {0x15} | {0x08, 0x11}, buffer=0xFFFF, max_out=2047, max_in=2047,
                          refuses=True),
    "dropper": dict(name="pico-serprog", commands=USB_STICK, buffer=0xFFFF, habit="drops"),
    "one-at-a-time": dict(commands=USB_STICK, buffer=0xFFFF, habit="always drops"),
    "page-dropper": dict(commands=USB_STICK, buffer=0xFFFF, habit="drops behind pages"),
    "overstater": dict(commands=USB_STICK | {0x08}, buffer=0xFFFF, max_out=100, stated_out=4096, refuses=True),
    "boaster": dict(commands=USB_STICK, buffer=0xFFFF, real_buffer=63),
}


class Serprog(PtyDevice):
    """`habit` is what becomes of the bytes behind an SPI command:

    streams       They wait their turn, in `real_buffer` bytes if the device has less than it announces.
    swallows      They stay in `stdio`, which later commands send to the chip in place of their own data.
    clocks        Those of the same USB packet go to the chip, and then all else for good.
    drops         They are lost; with "always drops", behind any command; with "drops behind pages", only behind
                  data that spans USB packets.

    With `refuses`, lengths that are too great get NAK before the data is taken.
    Delays last `delay_percent` of their time, or with None are refused. Each answer comes `latency` seconds late.
    `lacking` is how many bytes an interrupted command still lacks; `stale` is what it has yet to send.
    """

    def __init__(self, spec, name, commands, buffer, max_out=261, max_in=1 << 24, habit="streams", version=1, buses=8,
                 real_buffer=None, stdio=b"", refuses=False, ignores_unknown=False, delay_percent=100,
                 lacking=0, stale=b"", arguments=ARGUMENT_LENGTHS, stated_out=None, latency=0, **options):
        super().__init__(spec, **options)
        self.commands, self.buffer, self.real_buffer, self.habit = commands, buffer, real_buffer, habit
        self.max_out, self.max_in, self.refuses, self.arguments = max_out, max_in, refuses, arguments
        self.stdio, self.ignores_unknown, self.delay_percent = stdio, ignores_unknown, delay_percent
        self.lacking, self.stale, self.completion = lacking, stale, b""
        self.delay = self.delayed = self.most_waiting = 0
        self.latency, self.settings = latency, []
        self.replies = {
            0x00: b"",
            0x01: version.to_bytes(2, "little"),
            0x02: sum(1 << command for command in commands).to_bytes(32, "little"),
            0x03: name.encode().ljust(16, b"\0"),
            0x04: buffer.to_bytes(2, "little"),
            0x05: bytes([buses]),
            0x07: (12).to_bytes(2, "little"),
            0x08: (stated_out or max_out).to_bytes(3, "little"),
            0x11: (max_in & 0xFFFFFF).to_bytes(3, "little"),
        }

    def firmware(self):
        if self.lacking:
            self.completion = self.take_data(self.lacking)
            self.give(ACK + self.stale)
        while True:
            command = self.take(1)[0]
            if command in self.commands:
                self.run_command(command, int.from_bytes(self.take(self.arguments.get(command, 0)), "little"))
            elif command not in (0x05, 0x06, 0xFF):
                self.violations.append(f"command {command:#x} is not in the map, and may have arguments")
            else:
                self.note(command)
                self.give(b"" if self.ignores_unknown else NAK)

    def note(self, command, *shape):
        self.kinds.add((command, *shape))
        if self.waiting():
            self.kinds.add((command, "with more behind it"))
        if self.habit == "always drops":
            self.pending.clear()

    def run_command(self, command, argument):
        if self.latency and command:
            time.sleep(self.latency)
        if command != 0x13:
            self.note(command, *([argument] if command in SETTINGS else []))
        if command == 0x13:
            self.run_spi(argument & 0xFFFFFF, argument >> 24)
        elif command == 0x10:
            self.give(NAK + ACK)
        elif command in self.replies:
            self.give(ACK + self.replies[command])
        elif command == 0x0E and self.delay_percent is None:
            self.give(NAK)
        elif command in (0x0B, 0x0E, 0x0F):
            if command == 0x0F and self.delay:
                time.sleep(self.delay * self.delay_percent / 100e6)
                self.delayed += self.delay
            self.delay = self.delay + argument if command == 0x0E else 0
            self.give(ACK)
        else:
            self.settings.append((command, argument))
            clock = (argument // 2).to_bytes(4, "little") if command == 0x14 else b""
            self.give(NAK if command == 0x16 and argument > 3 else ACK + clock)

    def take_data(self, length):
        if self.habit != "swallows":
            return self.take(length)
        while len(self.stdio) < length:
            self.stdio += self.take(1)
            self.stdio += self.take(min(self.waiting(), USB_FIFO - 1))
        data, self.stdio = self.stdio[:length], self.stdio[length:]
        return data

    def run_spi(self, out_length, in_length):
        if out_length > self.max_out or in_length > self.max_in:
            if self.refuses:
                self.give(NAK)
                return
            self.violations.append(f"{out_length} bytes out and {in_length} in are too many")
        out = self.take_data(out_length)
        self.note(0x13, "out", size_class(out_length))
        self.kinds |= {(0x13, "in", size) for size in read_classes(in_length)}
        behind = self.waiting()
        if behind and 7 + out_length + behind > self.buffer:
            self.violations.append(f"{behind} bytes behind a command of {7 + out_length} overran the buffer")
        if behind and self.habit == "clocks" and (7 + out_length) % USB_PACKET:
            self.violations.append(f"{behind} bytes of later commands were clocked into the chip")
            while True:
                self.take(1)
        if self.habit == "drops" or (self.habit == "drops behind pages" and out_length > USB_PACKET):
            self.pending.clear()
        if self.real_buffer:
            del self.pending[self.real_buffer:]
        if out[0] == 0x06:
            self.most_waiting = max(self.most_waiting, behind)
        self.answer_spi(ACK, out, in_length)


def firmware(spec, model, **changes):
    return Serprog(spec, **{"name": model, **FIRMWARES[model], **changes})
