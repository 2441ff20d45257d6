"""The noise in the cab, from samples to the level of the alert."""

import math
import os
import struct
import sys

import pytest

from gateway.onboard.loudness import Loudness
from hal.microphone import level_db
from tests.support.processes import fumikiri, wait_for
from tests.support.vehicle.onboard import onboard

# Speaks as arecord does: a 1 kHz sine 40 dB below full scale, while its device's file is there.
RECORDER = """
import math, os, random, struct, sys, time
options = dict(one[2:].partition("=")[::2] for one in sys.argv[1:])
assert (options["format"], options["channels"], options["file-type"]) == ("S16_LE", "1", "raw")
rate = int(options["rate"])
while os.path.exists(options["device"]):
    wave = (328 * math.sin(2000 * math.pi * n / rate) + random.random() for n in range(rate // 4))
    os.write(1, b"".join(struct.pack("<h", round(one)) for one in wave))
    time.sleep(0.25)
sys.exit("arecord: main:831: audio open error: No such device")
"""


def sine(hertz, peak, offset=0):
    wave = (offset + peak * math.sin(2 * math.pi * hertz * n / 16_000) for n in range(4000))
    return b"".join(struct.pack("<h", round(one)) for one in wave)


def after(levels, loudness=None):
    """The alert's level, after a reading each second. None is a second with no reading."""
    loudness = loudness or Loudness(measured=True)
    for second, level in enumerate(levels):
        if level is not None:
            loudness.take(level, second)
    return loudness.sound_db(len(levels) - 1)


@pytest.mark.parametrize(
    ("hertz", "weight_db"), [(100, -19.1), (250, -8.6), (500, -3.2), (1000, 0), (2000, 1.2)]
)
def test_samples_are_weighted_as_the_standards_table_has_it(hertz, weight_db):
    found = level_db(sine(hertz, 3277, offset=5000), full_scale_db=120)
    assert found == pytest.approx(100 + weight_db, abs=0.7)


@pytest.mark.parametrize(
    ("levels", "sound_db"),
    [
        ([65, 66, 82], 97),
        ([82, 65, 66, 65, 66, 65], 97),
        ([82, 65, 66, 65, 66, 65, 66], 81),
        ([97], 105),
        ([35], 75),  # It may be covered.
        ([], 105),
        ([70, None, None, None], 105),
        ([70, None, None, None, 71], 86),
        ([70, level_db(bytes(8000), 120)], 105),  # Muted, or unplugged.
        ([70, 999], 105),
        ([70] * 40, 105),
        ([70] * 40 + [71], 86),
    ],
)
def test_the_sound_rises_at_once_falls_slowly_and_is_loudest_after_a_fault(levels, sound_db):
    assert after(levels) == sound_db


def test_a_measured_cab_is_never_taken_to_be_quieter_than_stated():
    assert [after([db], Loudness(75, measured=True)) for db in (50, 80)] == [90, 95]


@pytest.mark.slow
def test_a_unit_follows_its_microphone_names_its_failure_and_recovers(tmp_path, monkeypatch):
    (recorder := tmp_path / "arecord").write_text(f"#!{sys.executable}{RECORDER}")
    recorder.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    (device := tmp_path / "plugged-in").touch()
    with onboard(tmp_path, "tcp", "--microphone", device, "--full-scale", "115") as unit:
        unit.says(level="none", faults={})
        unit.south_m = 100
        sounded = wait_for(lambda: [line["sound_db"] for line in unit.lines if line["sound_db"]])
        assert sounded[0] == pytest.approx(115 - 40 + 15, abs=0.3)
        device.unlink()
        wait_for(lambda: "No such device" in unit.lines[-1]["faults"].get("Microphone", ""))
        wait_for(lambda: "at its loudest" in unit.lines[-1]["faults"].get("Cab noise", ""))
        device.touch()
        unit.says(faults={})


def test_a_file_is_no_noise_meter(tmp_path):
    (file := tmp_path / "file").touch()
    done = fumikiri("onboard", "--db", file, "--gps", file, "--noise-meter", file)
    assert (done.returncode, "give a serial port" in done.stderr) == (2, True)
