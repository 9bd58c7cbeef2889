# SPDX-License-Identifier: GPL-2.0-or-later
"""norkit check, from the command line and from Python."""

import re
from pathlib import Path

import norkit as binding
import pytest
from command import OLD, dummy, held, result_of
from tools import NORKIT, norkit
from usb_models import drive


def test_it_ends_with_a_verdict_and_a_block_to_paste():
    chip = dummy()
    norkit(chip)
    state = Path("chip.ini").read_text()
    output = norkit("check", chip).stdout
    verdict, block = output.split("Verdict: ")[1].split("```\n")[:2]
    assert verdict.startswith("this set-up can be trusted")
    assert "check -p dummy:emulate=AT25DF041A" in block and "ID 1F 44 01" in block and "SPRL=0" in block
    assert output.endswith("```\n")
    assert held() == OLD and Path("chip.ini").read_text() == state


def test_a_bad_set_up_fails_and_still_gives_the_block():
    result = norkit("check", dummy(flip_every=5000), status=1)
    assert "Verdict: do not rely on this set-up" in result.stdout and result.stdout.endswith("```\n")
    assert "expected W25X40" in norkit("check", dummy(), "-c", "W25X40", status=1).stdout


def test_json_has_the_clock_that_works():
    result = result_of("check", dummy(freq="24MHz", flip_every=50000, clean_khz=9000))
    assert (result["verdict"], result["clock_hz"]) == ("warning", 8000000)
    assert [finding["topic"] for finding in result["findings"] if finding["grade"] == "warning"] == ["clock"]


@pytest.mark.unsanitized
def test_python_gets_the_findings():
    with binding.Context() as context, binding.Programmer(context, "dummy:emulate=AT25DF041A") as programmer:
        simulator = binding.Simulator(programmer)
        simulator.poke(OLD)
        check = programmer.check()
        assert (check.verdict, check.clock_hz) == (binding.Grade.GOOD, 70000000)
        simulator.set_faults("counting=commands,contact_loss=1")
        check = programmer.check()
        assert check.verdict == binding.Grade.BAD
        assert any(finding.topic == "chip" and "no chip answers" in finding.text for finding in check.findings)


def test_a_ch341a_is_not_taken_at_its_word_on_voltage():
    output, _ = drive(NORKIT, "ch341a", "ch341a_spi", "check")
    assert re.search(r"warning +voltage .* 5 V", output) and not re.search("good +voltage", output)
