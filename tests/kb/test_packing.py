import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from kbread.kb.packing import pack, unpack


@given(st.lists(st.tuples(st.integers(-(2**31), 2**31 - 1), st.integers(0, 2**31 - 1)), min_size=1))
def test_codes_sort_and_unpack_as_their_pairs(pairs):
    codes = pack(*np.array(pairs, np.int32).T)
    assert codes.tolist() == [pack(high, low) for high, low in pairs]
    assert list(zip(*unpack(np.sort(codes)), strict=True)) == sorted(pairs)
