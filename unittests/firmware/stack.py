# SPDX-License-Identifier: GPL-2.0-or-later
"""The most stack that a call can take, from the disassembly of a linked Thumb program with debugging information.

A call through a member, such as driver->read(), may reach every linked function that the sources assign to a member
of that name. A call through a parameter may reach every function whose address a caller has taken.
"""

import re
import subprocess
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

# The firmware's own functions, whose stack is its own to add.
PORT = {"transfer", "delay_us"}

ASSIGNMENT = re.compile(r"(?:\.|->)(\w+) = (?:NK_IF\([^,]+,\s*)?&?(\w+)")
MEMBER_CALL = re.compile(r"(?:\.|->)(\w+)\(")


@dataclass(eq=False)
class Function:
    name: str
    frame: int = 0
    sources: set = field(default_factory=set)
    calls: set = field(default_factory=set)  # Addresses.
    jumps: set = field(default_factory=set)  # The same for tail calls, which come after the frame is released.
    literals: set = field(default_factory=set)
    indirect_calls: set = field(default_factory=set)  # The text of their source lines.


@cache
def lines_of(path):
    return Path(path).read_text().splitlines()


def count_registers(operands):
    count = 0
    for item in re.search(r"\{(.*)\}", operands)[1].split(","):
        span = re.fullmatch(r"\s*[a-z](\d+)-[a-z](\d+)", item)
        count += int(span[2]) - int(span[1]) + 1 if span else 1
    return count


def stack_taken(mnemonic, operands):
    """What one instruction adds to the frame."""
    if mnemonic == "push" or (mnemonic == "stmdb" and operands.startswith("sp!")):
        return 4 * count_registers(operands)
    if mnemonic == "vpush":
        return 8 * count_registers(operands)
    if mnemonic in ("sub", "subw") and operands.startswith("sp,"):
        amount = re.fullmatch(r"sp, (?:sp, )?#(\d+)", operands)
        if not amount:
            raise ValueError(f"a frame of unknown size: sub {operands}")
        return int(amount[1])
    indexed = re.search(r"\[sp, #-(\d+)\]!", operands)
    return int(indexed[1]) if indexed else 0


def add_instruction(function, mnemonic, operands, place):
    function.frame += stack_taken(mnemonic, operands)
    target = re.fullmatch(r"([0-9a-f]+) <([^+>]+)>", operands)
    if mnemonic == ".word":
        function.literals.add(int(operands, 16) - 1)  # A pointer to Thumb code is odd.
    elif target and mnemonic == "bl":
        function.calls.add(int(target[1], 16))
    elif target and target[2] != function.name:
        function.jumps.add(int(target[1], 16))
    elif re.fullmatch(r"bl?x(..)?", mnemonic) and operands != "lr":
        function.indirect_calls.add(lines_of(place[0])[place[1] - 1])


def disassemble(elf):
    """The functions by their addresses."""
    command = ["arm-none-eabi-objdump", "--disassemble", "--line-numbers", "--no-show-raw-insn", elf]
    functions, function, place = {}, None, None
    for line in subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines():
        if label := re.fullmatch(r"([0-9a-f]+) <(.+)>:", line):
            function = functions[int(label[1], 16)] = Function(label[2])
        elif source := re.match(r"(/\S+):(\d+)", line):
            place = source[1], int(source[2])
            function.sources.add(source[1])
        elif instruction := re.match(r" +[0-9a-f]+:\t(\.?[a-z]+)\S*\t([^\t]*)", line):
            add_instruction(function, instruction[1], instruction[2].strip(), place)
    return functions


class CallGraph:
    def __init__(self, elf, sources):
        self.functions = disassemble(elf)
        self.members = {}
        found = {Path(path).resolve() for function in self.functions.values() for path in function.sources}
        tails = {source.parts[-3:] for source in sources}
        if strangers := [path for path in found - set(sources) if path.parts[-3:] in tails]:
            raise ValueError(f"{elf} was built from another copy of the sources: {strangers[0]}")
        for source in sources:
            for member, name in ASSIGNMENT.findall(source.read_text()):
                self.members.setdefault(member, set()).update(self.named(name, source))

    def named(self, name, source=None):
        """A static function hides the others of its name."""
        found = [function for function in self.functions.values() if function.name == name]
        own = [function for function in found if source in {Path(path).resolve() for path in function.sources}]
        is_static = source and re.search(rf"^static [^=;(]*\b{name}\(", source.read_text(), re.M)
        return own if is_static else found

    def indirect_callees(self, line, callbacks):
        members = MEMBER_CALL.findall(line)
        if not members:
            if not callbacks:
                raise ValueError(f"nothing is known to be called by: {line.strip()}")
            return callbacks
        if unknown := set(members) - PORT - self.members.keys():
            raise ValueError(f"nothing is assigned to {unknown} of: {line.strip()}")
        return {callee for member in set(members) - PORT for callee in self.members[member]}

    @cache
    def deepest(self, function, callbacks=frozenset()):
        """The bytes, and the chain of functions that takes them. A recursion ends in RecursionError."""
        callbacks |= {self.functions[address] for address in function.literals if address in self.functions}
        chains = [(function.frame, ())]
        for address in function.calls | function.jumps:
            size, chain = self.deepest(self.functions[address], callbacks)
            chains.append((size + (function.frame if address in function.calls else 0), chain))
        for line in function.indirect_calls:
            for callee in self.indirect_callees(line, callbacks):
                size, chain = self.deepest(callee, callbacks - {callee})
                chains.append((size + function.frame, chain))
        size, chain = max(chains)
        return size, (f"{function.name} ({function.frame})", *chain)
