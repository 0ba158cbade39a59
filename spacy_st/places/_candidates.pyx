"""Looking a name up in gazetteer files, and narrowing its candidates."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport M_PI, cos, ldexp, log1p, sin
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t

from ..errors import InputError

cdef double DEGREE = 1e7, EARTH_RADIUS_KM = 6371
# A county's population is summed from its larger towns, and some counties have none.
cdef float MIN_COUNTY_SIZE = 3.7
cdef enum:
    USAGE_BITS = 3

cdef packed struct Entry:
    int32_t lat, lon
    uint32_t geonames_id, name, area
    uint16_t radius, kind
    uint8_t size, languages

cdef packed struct Area:
    uint32_t country, region, county, name


cpdef uint64_t key_hash(str key) noexcept:
    """48 bits of FNV-1a over the code points, mixed. Gazetteer files depend on it."""
    cdef uint64_t value = 0xCBF29CE484222325ULL
    cdef Py_UCS4 letter
    for letter in key:
        value = (value ^ <uint64_t>letter) * 0x100000001B3ULL
    return ((value ^ (value >> 32)) * 0x9E3779B97F4A7C15ULL) >> 16


@cython.final
cdef class Table:
    """One file's arrays, as `file.py` describes them."""

    cdef const uint8_t[::1] entries, areas, strings, levels, origins
    cdef const uint32_t[::1] buckets, hashes, postings
    cdef list kinds
    cdef str name

    def __init__(self, str name, dict arrays, list kinds, bytes levels, bytes origins):
        self.name, self.kinds, self.levels, self.origins = name, kinds, levels, origins
        self.entries, self.areas = arrays["entries"].view("u1"), arrays["areas"].view("u1")
        self.strings, self.buckets = arrays["strings"], arrays["buckets"]
        self.hashes, self.postings = arrays["hashes"], arrays["postings"]

    cdef const Entry* entry(self, size_t number) except NULL:
        cdef const Entry* entry
        cdef size_t strings = self.strings.shape[0]
        if number < self.entries.shape[0] // sizeof(Entry):
            entry = <const Entry*>&self.entries[0] + number
            if entry.area < self.areas.shape[0] // sizeof(Area) and entry.kind < len(self.kinds):
                if entry.name < strings and self.area(entry).name < strings:
                    return entry
        raise InputError(f"{self.name}: the gazetteer is damaged at entry {number}")

    cdef inline const Area* area(self, const Entry* entry) noexcept:
        return <const Area*>&self.areas[0] + entry.area

    cdef string(self, uint32_t offset):
        return (<const char*>&self.strings[offset]).decode("utf8", "replace") or None

    def record(self, size_t number):
        """The fields of a `Place` but for its score."""
        cdef const Entry* entry = self.entry(number)
        cdef const Area* area = self.area(entry)
        cdef double radius = half_float(entry.radius), scale = 1
        while 0 < radius * scale < 100:
            scale *= 10
        return (
            entry.lat / DEGREE,
            entry.lon / DEGREE,
            <long>(radius * scale + 0.5) / scale,
            self.string(entry.name),
            self.kinds[entry.kind],
            self.string(area.name),
            chr(area.country & 127) + chr(area.country >> 8 & 127) if area.country else None,
            entry.geonames_id or None,
        )

    cdef int find(self, uint64_t hashed, int usages, int table, Candidates found) except -1:
        cdef size_t low = self.buckets[hashed >> 32], end = self.buckets[(hashed >> 32) + 1]
        cdef size_t high = end, middle
        cdef uint32_t posting, usage
        cdef int earlier = found.count
        cdef Candidate candidate
        while low < high:
            middle = (low + high) // 2
            if self.hashes[middle] < <uint32_t>hashed:
                low = middle + 1
            else:
                high = middle
        while high < end and self.hashes[high] == <uint32_t>hashed:
            high += 1
        if high > low:
            found.reserve(found.count + high - low)
        for middle in range(low, high):
            posting = self.postings[middle]
            usage = posting & (1 << USAGE_BITS) - 1
            if usages >> usage & 1:
                self.describe(posting >> USAGE_BITS, &candidate)
                candidate.table, candidate.usage = table, usage
                if not merged(&candidate, found.items, earlier):
                    found.items[found.count] = candidate
                    found.count += 1
        return 0

    cdef int describe(self, uint32_t number, Candidate* candidate) except -1:
        cdef const Entry* entry = self.entry(number)
        cdef const Area* area = self.area(entry)
        set_position(candidate, entry.lat / DEGREE, entry.lon / DEGREE)
        candidate.radius = half_float(entry.radius)
        candidate.size, candidate.fame = entry.size / 20.0, log1p(entry.languages)
        candidate.country, candidate.region = area.country, area.region
        candidate.county, candidate.geonames_id = area.county, entry.geonames_id
        candidate.entry = number
        candidate.level, candidate.origin = self.levels[entry.kind], self.origins[entry.kind]
        if candidate.level == COUNTY:
            candidate.size = max(candidate.size, MIN_COUNTY_SIZE)
        return 0


cdef bint merged(const Candidate* later, Candidate* earlier, int count) noexcept:
    """Make one candidate of a place that two files have."""
    cdef Candidate* same
    cdef int index
    for index in range(count if later.geonames_id else 0):
        same = &earlier[index]
        if same.geonames_id == later.geonames_id:
            if same.origin == DUMP and later.origin == BUNDLED and later.level != TOWN:
                # A dump has no extents.
                same[0] = later[0]
                same.origin = DUMP
            same.usage = min(same.usage, later.usage)
            return True
    return False


cdef inline double half_float(uint16_t bits) noexcept:
    cdef int exponent = bits >> 10 & 31, fraction = bits & 1023
    return ldexp(fraction + 1024, exponent - 25) if exponent else ldexp(fraction, -24)


cdef inline void set_position(Candidate* candidate, double lat, double lon) noexcept:
    lat, lon = lat * M_PI / 180, lon * M_PI / 180
    candidate.x = EARTH_RADIUS_KM * cos(lat) * cos(lon)
    candidate.y = EARTH_RADIUS_KM * cos(lat) * sin(lon)
    candidate.z = EARTH_RADIUS_KM * sin(lat)


def find(list tables, str key, int usages):
    """The entries that have this key, in one of the usages whose bits are set."""
    cdef Candidates found = Candidates.__new__(Candidates)
    cdef uint64_t hashed = key_hash(key)
    cdef int table
    for table in range(len(tables)):
        (<Table?>tables[table]).find(hashed, usages, table, found)
    return found.finished()


def at_point(double lat, double lon, float radius_km):
    """One candidate that is in no gazetteer, for a hint."""
    cdef Candidates found = Candidates.__new__(Candidates)
    found.reserve(1)
    found.items[0] = Candidate(0, 0, 0, radius_km, 0, 0, 0, 0, 0, 0, 0, -1, TOWN, MAIN, BUNDLED)
    set_position(found.items, lat, lon)
    found.count = 1
    return found.finished()


cdef class Candidates:
    """The entries that a name may mean. They never change, so threads may share them."""

    def __dealloc__(self):
        PyMem_Free(self.items)

    def __len__(self):
        return self.count

    cdef int reserve(self, Py_ssize_t count) except -1:
        cdef void* items = PyMem_Realloc(self.items, count * sizeof(Candidate))
        if items == NULL:
            raise MemoryError
        self.items = <Candidate*>items
        return 0

    cdef Candidates finished(self):
        cdef float prominence, best = -100
        cdef const Candidate* item
        cdef int index
        self.level = -1
        for index in range(self.count):
            item = &self.items[index]
            # Few people know a county or a foreign province as well as a town of its size.
            prominence = item.size - 1.5 * (item.usage == OTHER) - 0.7 * (item.usage == SHORT)
            prominence -= 0.4 * (item.level == COUNTY or item.level == STATE)
            self.is_own |= item.origin == OWN
            if prominence > best:
                best, self.level, self.size = prominence, item.level, prominence
        return self

    def source(self, int index):
        """The numbers of a candidate's file and of its entry there."""
        if not 0 <= index < self.count:
            raise IndexError(index)
        return self.items[index].table, self.items[index].entry

    def only(self, int index):
        """Just this candidate."""
        if not 0 <= index < self.count:
            raise IndexError(index)
        cdef Candidates kept = with_room(1)
        keep(kept, &self.items[index])
        return kept.finished()

    def of_levels(self, int levels):
        """Those whose level's bit is set."""
        cdef Candidates kept = with_room(self.count)
        cdef int index
        for index in range(self.count):
            if levels >> self.items[index].level & 1:
                keep(kept, &self.items[index])
        return kept.finished()

    def inside(self, Candidates outer not None):
        """Those that lie in one of `outer`."""
        return related(self, outer, True)

    def around(self, Candidates inner not None):
        """Those that hold one of `inner`."""
        return related(self, inner, False)

    def near(self, Candidates others not None, float km):
        """Those whose edge is within `km` of the edge of one of `others`."""
        return by_distance(self, others, km, True)

    def beyond(self, Candidates others not None, float km):
        """Those that are not `near`."""
        return by_distance(self, others, km, False)


cdef Candidates by_distance(Candidates these, Candidates others, float km, bint keeps_near):
    cdef Candidates kept = with_room(these.count)
    cdef const Candidate* item
    cdef bint is_near
    cdef int i, j
    for i in range(these.count):
        item, is_near = &these.items[i], False
        for j in range(others.count):
            if is_within(item, &others.items[j], km + item.radius + others.items[j].radius):
                is_near = True
                break
        if is_near == keeps_near:
            keep(kept, item)
    return kept.finished()


cdef Candidates related(Candidates these, Candidates others, bint is_inner):
    cdef Candidates kept = with_room(these.count)
    cdef const Candidate* item
    cdef const Candidate* other
    cdef int i, j
    for i in range(these.count):
        item = &these.items[i]
        for j in range(others.count):
            other = &others.items[j]
            if contains(other, item) if is_inner else contains(item, other):
                keep(kept, item)
                break
    return kept.finished()


cdef Candidates with_room(int count):
    cdef Candidates made = Candidates.__new__(Candidates)
    made.reserve(count)
    return made


cdef inline void keep(Candidates kept, const Candidate* item) noexcept:
    kept.items[kept.count] = item[0]
    kept.count += 1
