import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sensitivity import InputError, scan
from sensitivity.files.segy import read_gather

TRACES = np.random.default_rng(0).normal(size=(4, 257)).astype(np.float32)  # 257 reads both ways
OFFSETS = [-300, 100, 200, 400]


def packed(size, order, words):
    block = bytearray(size)
    for (byte, kind), value in words.items():
        struct.pack_into(order + kind, block, byte - 1, value)
    return bytes(block)


def content(order=">", su=False, feet=False, **words):
    """Byte for byte. Each of `words`, as in i37, has a value for each trace."""
    binary = {(17, "H"): 2000, (21, "H"): 257, (25, "H"): 5, (55, "H"): 1 + feet}
    parts = [] if su else [b" " * 3200, packed(400, order, binary)]
    for n, trace in enumerate(TRACES):
        header = {(int(x[1:]), x[0]): y[n] for x, y in ({"i37": OFFSETS} | words).items()}
        parts.append(packed(240, order, header | {(115, "H"): 257, (117, "H"): 2000}))
        parts.append(trace.astype(order + "f4").tobytes())
    return b"".join(parts)


@pytest.fixture
def file(tmp_path):
    def file(data, name="g.sgy"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return file


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("su", [False, True])
def test_either_format_in_either_order_whatever_its_name(file, order, su):
    found = read_gather(file(content(order, su)))
    assert_array_equal(found.amplitude, TRACES)
    assert_array_equal(found.offset, OFFSETS)
    assert_allclose(found.time, 0.002 * np.arange(257))


def test_delays_scalars_units_and_moved_words(file):
    late = read_gather(file(content(h109=[1000, 1040, 1000, 1000], h215=[-10] * 4)))
    assert late.time[0] == pytest.approx(0.1)
    assert_allclose(late.amplitude[1, 2:-1], TRACES[1, :-1], atol=1e-6)
    assert read_gather(file(content(feet=True))).offset[1] == pytest.approx(30.48)
    placed = content(i37=[0] * 4, h71=[-100] * 4, i73=[500] * 4, i81=[600, 700, 800, 900])
    assert_allclose(read_gather(file(placed)).offset, [1, 2, 3, 4])
    moved = read_gather(file(content(i233=[4, 3, 2, 1], h29=[2, 1, 1, 1])), None, {"offset": 233})
    assert_array_equal(moved.amplitude, TRACES[:0:-1])
    assert "1 of 4 traces are dead" in moved.notes[0]


def test_one_gather_of_several(file):
    path = file(content(i21=[7, 8, 7, 9]))
    assert_array_equal(read_gather(path, {"cdp": 7}).amplitude, TRACES[[0, 2]])
    assert len(read_gather(path, {"cdp": 7}, reach=1).offset) == 3
    with pytest.raises(InputError, match="holds 3 gathers: cdp 7 to 9"):
        read_gather(path)
    with pytest.raises(InputError, match="no trace has inline 5"):
        read_gather(path, {"inline": 5})


@pytest.mark.parametrize(
    ("data", "name", "message"),
    [
        (content()[:-100], "g.sgy", "truncated: after 3 whole traces"),
        (content("<", su=True)[:-100], "g.su", "truncated: after 3 whole traces"),
        (content()[:3600], "g.sgy", "truncated: after 0 whole"),
        (b"", "g.sgy", "neither SEG-Y nor"),
        (content(i37=[0] * 4), "g.sgy", "has no offsets"),
        (content(), "g.sgy", "a scan needs 6 traces"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_refused_with_its_cause(file, data, name, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        scan(file(data, name))


def test_real_files(shared):
    su, segy = (read_gather(shared / f"field/cdp700.{kind}") for kind in ("su", "sgy"))
    assert_array_equal(su.amplitude, segy.amplitude)
    assert (su.offset[0], len(su.offset), su.time[1]) == (-2057, 24, 0.002)
    forms = shared / "forms/segy"
    assert read_gather(forms / "delay-scalar.sgy").time[:2] == pytest.approx([1, 1.004])
    # These files hold their own positions: 100·offset + inline + crossline/100.
    little = read_gather(forms / "small-lsb.sgy", {"inline": 2, "crossline": 21})
    assert little.amplitude[0, 0] == pytest.approx(2.21, abs=1e-5)
    sorted_ = read_gather(forms / "small-ps.sgy", {"inline": 3, "crossline": 2})
    assert sorted_.amplitude[:, 0] == pytest.approx([103.02, 203.02], abs=1e-4)
