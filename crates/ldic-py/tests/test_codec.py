import array
import ctypes
import mmap
import random
import tracemalloc

import numpy
import pandas
import pytest

import ldic

NAMES = [b"ann", b"bob", b"cat"]


@pytest.fixture(scope="module")
def code() -> ldic.Code:
    return ldic.design("cycle:3", locality="4/3", field=256)


@pytest.mark.parametrize("field", [2, 256])
@pytest.mark.parametrize("text", ["cycle:4", "caching:4:2", "sites:3:8:0.5:0.9:1"])
def test_each_receiver_decodes_from_its_own_symbols(text: str, field: int) -> None:
    problem, chance = ldic.Problem(text), random.Random(1)
    code = ldic.design(problem, locality=1.25, field=field, time_limit=1)
    messages = {name: chance.randbytes(chance.choice([0, 1, 999])) for name in problem.messages}
    symbols = code.encode(messages)
    for receiver, query in code.queries.items():
        read = {position: symbols[position] for position in query}
        have = {name: messages[name] for name in problem.knows[receiver]}
        wanted = {name: messages[name] for name in problem.wants[receiver]}
        assert code.decode(read, receiver, have, lengths=symbols.lengths) == wanted
        assert code.decode(read, receiver, have, header=symbols.header) == wanted


def test_any_buffer_is_a_message(code: ldic.Code) -> None:
    square = numpy.arange(36.0).reshape(6, 6)
    arrays = [square, square.T, square[::2], square[:0], numpy.array(7), numpy.ones(2, "u1,>f4")]
    others = [bytearray(b"ann"), memoryview(b"ann")[::-1], array.array("I", [7]), mmap.mmap(-1, 9)]
    for buffer in arrays + others:
        symbols = code.encode([buffer, buffer, b""])
        assert code.decode(symbols, 1, {2: buffer}) == {1: memoryview(buffer).tobytes()}


def test_addresses_are_no_message(code: ldic.Code) -> None:
    objects = [numpy.array([b"ann", b"bob"], object), numpy.zeros(2, "u1,O")]
    for buffer in [*objects, (ctypes.c_char_p * 2)(), (ctypes.c_void_p * 2)()]:
        with pytest.raises(ldic.InputError, match="message 1 holds objects or pointers"):
            code.encode([buffer, b"", b""])
    assert code.encode([numpy.zeros(2, [("Opz", "c8")]), b"", b""]).lengths == (16, 0, 0)


def test_a_series_goes_by_its_index(code: ldic.Code) -> None:
    messages = pandas.Series(NAMES, index=[1, 2, 3]).iloc[::-1]
    assert code.encode(messages) == code.encode(NAMES)
    assert code.decode(code.encode(messages), 1, messages.loc[[2]]) == {1: b"ann"}


def test_a_damaged_symbol_is_named(code: ldic.Code) -> None:
    symbols = code.encode(NAMES)
    for position in code.queries[1]:
        damaged = [*symbols[:position], bytes([symbols[position][0] ^ 1]), *symbols[position + 1 :]]
        with pytest.raises(ldic.InputError, match=f"symbol {position + 1} is damaged"):
            code.decode(damaged, 1, {2: b"bob"}, header=symbols.header)


def test_encoding_takes_no_memory_but_that_of_the_symbols(code: ldic.Code) -> None:
    messages = numpy.ones((3, 3_000_000), numpy.uint8)
    tracemalloc.start()
    code.encode(messages)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 6_000_000 < peak < 7_000_000


def test_symbols_from_elsewhere_need_the_lengths(code: ldic.Code) -> None:
    symbols = list(code.encode(NAMES))
    assert code.decode(symbols, 1, {2: b"bob"}, lengths=3) == {1: b"ann"}
    with pytest.raises(ldic.InputError, match="pass header= or lengths="):
        code.decode(symbols, 1, {2: b"bob"})


def test_names_may_be_given_as_numbers_but_numbers_stay_labels() -> None:
    named, from_zero = ldic.design({"a": ["b"], "b": ["a"]}), ldic.design({0: [1], 1: [0]})
    assert named.decode(named.encode(NAMES[:2]), 1, {2: b"bob"}) == {"a": b"ann"}
    assert from_zero.decode(from_zero.encode(NAMES[:2]), 1, {0: b"ann"}) == {1: b"bob"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"receiver": 0}, r"there is no receiver 0: they are \[1, 2, 3\]"),
        ({"receiver": ([],)}, "there is no receiver"),
        ({"have": {}}, "side information is missing: receiver 1 needs message 2"),
        ({"have": {2: b"robert"}}, "message 2 has 6 bytes, but should have 3"),
        ({"have": {2: b"rob"}}, "message 2 is stale"),
        ({"header": b"\0" * 112}, "the header is damaged"),
        ({"have": {2: "bob"}}, "message 2: .* bytes-like"),
        ({"have": NAMES}, "must be a dict"),
        ({"symbols": {}, "lengths": 3}, "a symbol is missing"),
        ({"lengths": 30}, "should have"),
        ({"lengths": -1}, "a length must be"),
    ],
)
def test_a_fault_in_decoding_is_named(code: ldic.Code, change: dict, cause: str) -> None:
    arguments = {"symbols": code.encode(NAMES), "receiver": 1, "have": {2: b"bob"}}
    with pytest.raises(ldic.InputError, match=cause):
        code.decode(**arguments | change)


def test_a_length_past_the_memory_does_not_abort(code: ldic.Code) -> None:
    with pytest.raises(MemoryError):
        code.decode(code.encode(NAMES), 1, {2: b"bob"}, lengths=2**55)


def test_a_fault_in_encoding_is_named(code: ldic.Code) -> None:
    with pytest.raises(ldic.InputError, match="needs 3 entries"):
        code.encode(NAMES[:2])
    with pytest.raises(ldic.InputError, match=r"bytes need GF\(2\) or GF\(256\)"):
        ldic.design("cycle:3", field=3).encode(NAMES)
