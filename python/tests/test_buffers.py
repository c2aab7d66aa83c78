import array
import pickle
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import huff

GOLDEN = Path(__file__).parents[2] / "fixtures/golden"


@pytest.mark.parametrize("name", ["empty", "bytes-coded", "dictionary-words", "repeats-several-blocks", "lanes-phase"])
def test_golden_files_open(name):
    packed, original = GOLDEN / f"valid/{name}.huff", (GOLDEN / f"valid/{name}.original").read_bytes()
    assert huff.decompress(packed.read_bytes()) == original
    with huff.open(packed) as file:
        assert b"".join(file) == original


def test_invalid_golden_files_raise():
    files = list(GOLDEN.glob("invalid/*.huff"))
    assert files
    for file in files:
        with pytest.raises(huff.HuffError):
            huff.decompress(file.read_bytes())


def test_levels_restore_and_higher_ones_are_smaller(table):
    packed = {level: huff.compress(table, level) for level in range(1, 10)}
    assert all(huff.decompress(each) == table for each in packed.values())
    assert len(packed[9]) <= len(packed[3]) < len(packed[1]) < len(table)
    assert huff.compress(table) == packed[3]


@pytest.mark.parametrize("level", [0, 10, -1])
def test_unknown_levels_are_refused(level):
    with pytest.raises(ValueError, match="from 1 to 9"):
        huff.compress(b"", level)


@pytest.mark.parametrize(
    "data", [bytearray(b"abc"), array.array("d", [1, 2]), np.eye(3), np.eye(4)[::2, 1:], np.zeros((0, 3)), b""]
)
def test_any_buffer_will_do(data, path):
    expected = memoryview(data).tobytes()
    assert huff.decompress(memoryview(bytearray(huff.compress(data)))) == expected
    with huff.open(path, "w") as file:
        assert file.write(data) == len(expected)
    assert huff.decompress(path.read_bytes()) == expected


@pytest.mark.parametrize("data", ["text", 5, None, [1]])
def test_other_values_are_refused(data):
    with pytest.raises(TypeError):
        huff.compress(data)


def test_max_length_counts_every_frame(table):
    packed = huff.compress(table) * 2
    assert huff.decompress(packed, max_length=2 * len(table)) == table * 2
    assert huff.decompress(packed, max_length=10**30) == table * 2
    for limit in 0, 2 * len(table) - 1:
        with pytest.raises(huff.HuffError, match="limit"):
            huff.decompress(packed, max_length=limit)
    with pytest.raises(ValueError, match="max_length"):
        huff.decompress(packed, max_length=-1)


def test_the_error_is_an_oserror_that_crosses_processes():
    with pytest.raises(OSError, match="not a .huff file") as caught:
        huff.decompress(b"plain text")
    assert type(pickle.loads(pickle.dumps(caught.value))) is huff.HuffError


@pytest.mark.parametrize("way", ["compress", "decompress"])
def test_other_threads_run_meanwhile(long, way):
    packed = huff.compress(long, 1)
    call = {"compress": lambda: huff.compress(long, 1), "decompress": lambda: huff.decompress(packed)}[way]
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # Now the GIL changes hands only where its holder lets go.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        ran_meanwhile = any(call() and ran for _ in range(100))
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert ran_meanwhile
