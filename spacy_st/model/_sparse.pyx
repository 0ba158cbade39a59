"""Spreading the stored weights out into a table."""

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int8_t, uint8_t, uint16_t

cdef enum:
    USUAL_MEMBERS = 5  # A loop of known length unrolls.

ctypedef fused Weight:
    int8_t
    uint16_t
    float


def spread(Weight[:, :, ::1] table, const uint8_t[:, ::1] used, const Weight[:, ::1] values,
           int states):
    """Each set bit [row, state] of `used` takes the next values, one for each member."""
    cdef ptrdiff_t row, byte, member, count, index, taken = 0
    cdef ptrdiff_t members = table.shape[1], width = table.shape[2]
    cdef Weight* target
    cdef const Weight* source
    cdef ptrdiff_t found[8]
    if used.shape[0] != table.shape[0] or used.shape[1] != (states + 7) // 8:
        raise ValueError("the weights do not fit the features and labels")
    if values.shape[1] != members or states > table.shape[2]:
        raise ValueError("the weights do not fit the members")
    for row in range(used.shape[0]):
        for byte in range(used.shape[1]):
            count = 0
            for index in range(min(8, states - 8 * byte)):  # No branch to mispredict.
                found[count] = 8 * byte + index
                count += used[row, byte] >> (7 - index) & 1
            if taken + count > values.shape[0]:
                raise ValueError("there are more places for weights than weights")
            for index in range(count):
                target, source = &table[row, 0, found[index]], &values[taken + index, 0]
                if members == USUAL_MEMBERS:
                    for member in range(USUAL_MEMBERS):
                        target[member * width] = source[member]
                else:
                    for member in range(members):
                        target[member * width] = source[member]
            taken += count
    if taken != values.shape[0]:
        raise ValueError("there are more weights than places for them")
