from libc.stdint cimport uint8_t, uint32_t

cdef enum:  # `Level`
    CONTINENT, COUNTRY, STATE, COUNTY, TOWN, TOWNSHIP, POSTCODE, AIRPORT, REGION, WATER, SITE

cdef enum:  # `Usage`
    MAIN, ALIAS, SHORT, OTHER, CODE, NATIONALITY, QUALIFYING

cdef enum:  # Where a candidate is from
    BUNDLED, DUMP, OWN

cdef struct Candidate:
    float x, y, z, radius  # In km, from the Earth's centre
    float size, fame  # The logarithms of the population and of the number of names
    uint32_t country, region, county, geonames_id, entry
    int table
    uint8_t level, usage, origin


cdef class Candidates:
    cdef Candidate* items
    cdef readonly int count
    # Of the most prominent one
    cdef readonly int level
    cdef readonly float size
    cdef readonly bint is_own
    cdef int reserve(self, Py_ssize_t count) except -1
    cdef Candidates finished(self)


cdef inline float squared_km(const Candidate* a, const Candidate* b) noexcept nogil:
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z)


cdef inline bint is_within(const Candidate* a, const Candidate* b, float km) noexcept nogil:
    return squared_km(a, b) <= km * km


cdef inline bint contains(const Candidate* outer, const Candidate* inner) noexcept nogil:
    """Whether one lies in the other: by their codes where they have them, or else by distance."""
    if outer.country and inner.country and outer.country != inner.country:
        return False
    if outer.level == COUNTRY and outer.country and inner.country:
        return inner.level != COUNTRY
    if outer.level == STATE and outer.region and inner.region:
        return inner.level != STATE and outer.region == inner.region
    if outer.level == COUNTY and inner.level > COUNTY:
        if outer.county and outer.county == inner.county:
            return True
        if outer.region and inner.region and outer.region != inner.region:
            return False
    if outer.level == POSTCODE:
        return is_within(outer, inner, outer.radius + inner.radius + 20)
    if inner.level == WATER or inner.level == REGION:
        # A river or a range may only pass through.
        if outer.level <= STATE and is_within(outer, inner, 0.7 * (outer.radius + inner.radius)):
            return True
    return inner.radius < outer.radius and is_within(outer, inner, 1.2 * outer.radius + 6)
