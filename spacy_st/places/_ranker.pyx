"""Choosing among namesakes: a log-linear model over each name's candidates and "none of them".

Names start from what is known of each alone. Then, for a few rounds, each candidate gathers
support from the likely candidates of the names around it. Only `WINDOW` names on either side and
the dateline count, so the time is linear in the number of names.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport expf, fmaxf, fminf, logf
from libc.string cimport memset

from ._candidates cimport *

cdef enum:
    WINDOW = 24
    ROUNDS = 2
    VOTERS = 4  # The candidates of one name that support others

# What the text shows about a name. Each is a bit, and a feature of "none of them".
CLUES = (
    "free", "in_name", "civic", "whole_name", "person", "site", "in_landform", "common_word",
    "personal_name", "lower_case", "several_words", "short", "qualified", "qualifier",
    "after_preposition", "after_article", "wants_town", "wants_county", "wants_state",
    "dateline", "inside_name", "watercourse",
)
cdef enum:
    FREE = 1 << 0, QUALIFIED = 1 << 12, QUALIFIER = 1 << 13, AFTER_ARTICLE = 1 << 15
    WANTS_TOWN = 1 << 16, WANTS_COUNTY = 1 << 17, WANTS_STATE = 1 << 18, DATELINE = 1 << 19
    WATERCOURSE = 1 << 21
    CLUE_COUNT = 22
    IS_EVIDENCE = 1 << 30  # It supports others, and needs no answer.

EVIDENCE_ONLY = IS_EVIDENCE

FEATURES = (
    "size", "large", "fame", "country", "state", "county", "township", "airport", "landform",
    "site", "short_name", "other_name", "code", "united_states", "english_speaking",
    "english_speaking_state", "wanted_kind", "landform_after_article", "short_landform",
    "size_in_name", "famous", "watercourse",
    "in_hint", "near_hint", "hint_country", "size_with_hint", "area_with_hint",
    "same_county", "same_state", "named_state", "same_country", "named_country", "within_40_km",
    "within_200_km", "within_1000_km", "peers", "holds", "near_dateline", "size_in_local_text",
    "large_among_names", "division_among_names",
    "none", "none_with_hint", "none_among_names", "none_in_local_text", "none_tagger_doubt",
    *(f"none_{clue}" for clue in CLUES),
)
cdef enum:
    SIZE, LARGE, FAME, IS_COUNTRY, IS_STATE, IS_COUNTY, IS_TOWNSHIP, IS_AIRPORT, IS_LANDFORM
    IS_SITE, SHORT_NAME, OTHER_NAME, IS_CODE, UNITED_STATES, ENGLISH_SPEAKING
    ENGLISH_SPEAKING_STATE, WANTED_KIND, LANDFORM_AFTER_ARTICLE, SHORT_LANDFORM, SIZE_IN_NAME
    FAMOUS, IS_WATERCOURSE
    IN_HINT, NEAR_HINT, HINT_COUNTRY, SIZE_WITH_HINT, AREA_WITH_HINT
    SAME_COUNTY, SAME_STATE, NAMED_STATE, SAME_COUNTRY, NAMED_COUNTRY, WITHIN_40_KM
    WITHIN_200_KM, WITHIN_1000_KM, PEERS, HOLDS, NEAR_DATELINE, SIZE_IN_LOCAL_TEXT, LARGE_AMONG_NAMES
    DIVISION_AMONG_NAMES
    NONE, NONE_WITH_HINT, NONE_AMONG_NAMES, NONE_IN_LOCAL_TEXT, NONE_TAGGER_DOUBT
    NONE_CLUES
    FEATURE_COUNT = 68

cdef enum:  # Two letters, the first in the low byte
    US = 0x5355, GB = 0x4247, CA = 0x4143, AU = 0x5541, IE = 0x4549, NZ = 0x5A4E

# Users' files come first. These log-odds are set, as there is nothing to fit them on.
cdef float OWN_BONUS = 40, DUMP_BONUS = 2, EARLIER_FILE_BONUS = 8
cdef float SAME_PLACE_KM = 30, NESTED_KM = 150

cdef struct Voter:
    Candidate place
    float probability

cdef struct Name:
    const Candidate* candidates
    int count, clues, voter_count, best
    float doubt, mass, local_mass
    float* priors
    float* probabilities
    Voter voters[VOTERS]

cdef struct Text:
    Name* names
    int count, dateline, hint_count
    Candidate* hints


@cython.final
cdef class Ranker:
    """Holds a weight for each of `FEATURES`."""

    cdef float weights[FEATURE_COUNT]

    def __init__(self, weights):
        for index, feature in enumerate(FEATURES):
            self.weights[index] = weights[feature]

    def rank(self, list names, list hints, list features=None):
        """For each name, its best candidate's index, that place's chance and the chance of none.

        A name has `candidates`, of which there is at least one, `clues` and `doubt`. Each hint has
        one candidate. For fitting, `features` gains each name's rows, with "none" last.
        """
        cdef Text text = Text(NULL, len(names), -1, len(hints), NULL)
        cdef list held = [name.candidates for name in names]
        cdef Py_ssize_t total = 0
        cdef Candidates candidates
        cdef int index, turn
        for candidates in held + hints:
            if candidates is None or not candidates.count:
                raise ValueError("a name has no candidates")
            total += candidates.count
        text.names = <Name*>PyMem_Malloc(
            text.count * sizeof(Name) + text.hint_count * sizeof(Candidate) + 8 * total
        )
        if text.names == NULL:
            raise MemoryError
        try:
            self.start(&text, names, held, hints)
            for turn in range(ROUNDS if text.count > 1 or features is not None else 0):
                for index in range(text.count):
                    self.revise(&text, index, turn, features if turn == ROUNDS - 1 else None)
            return [answer(&text.names[index]) for index in range(text.count)]
        finally:
            PyMem_Free(text.names)

    cdef int start(self, Text* text, list names, list held, list hints) except -1:
        cdef float row[FEATURE_COUNT]
        cdef Name* name
        cdef int index, i
        text.hints = <Candidate*>(text.names + text.count)
        for index in range(text.hint_count):
            text.hints[index] = (<Candidates>hints[index]).items[0]
        cdef float* free = <float*>(text.hints + text.hint_count)
        for index in range(text.count):
            name = &text.names[index]
            name.candidates = (<Candidates>held[index]).items
            name.count = (<Candidates>held[index]).count
            name.clues, name.doubt = names[index].clues, names[index].doubt
            name.priors, name.probabilities = free, free + name.count
            free += 2 * name.count
            if name.clues & DATELINE and text.dateline < 0:
                text.dateline = index
            for i in range(name.count):
                own_features(text, name, &name.candidates[i], row)
                name.priors[i] = self.dot(row, 0, SAME_COUNTY) + bonus(name, &name.candidates[i])
                name.probabilities[i] = name.priors[i]
            none_features(text, name, 0, 0, row)
            normalise(name, self.dot(row, NONE, FEATURE_COUNT))
        return 0

    cdef int revise(self, Text* text, int index, int turn, list features) except -1:
        cdef Name* name = &text.names[index]
        cdef int first = max(0, index - WINDOW), end = min(text.count, index + WINDOW + 1), i
        cdef float row[FEATURE_COUNT]
        cdef float mass = 0, local_mass = 0
        cdef list rows = None
        if features is not None:
            rows = []
            features.append(rows)
        elif name.clues & IS_EVIDENCE and name.count == 1:
            return 0
        for i in range(first, end):
            if i != index:
                mass += text.names[i].mass
                local_mass += text.names[i].local_mass
        mass, local_mass = logf(1 + mass), logf(1 + local_mass)
        for i in range(name.count):
            if turn and name.probabilities[i] < 1e-4 and rows is None:
                name.probabilities[i] = -100
                continue
            support_features(text, index, first, end, &name.candidates[i], row)
            row[SIZE_IN_LOCAL_TEXT] = local_mass * prominence(&name.candidates[i])
            row[LARGE_AMONG_NAMES] = mass * largeness(&name.candidates[i])
            row[DIVISION_AMONG_NAMES] = mass * is_known_division(&name.candidates[i])
            name.probabilities[i] = name.priors[i] + self.dot(row, SAME_COUNTY, NONE)
            if rows is not None:
                own_features(text, name, &name.candidates[i], row)
                rows.append(listed(row, 0, NONE))
        none_features(text, name, mass, local_mass, row)
        if rows is not None:
            rows.append(listed(row, NONE, FEATURE_COUNT))
        normalise(name, self.dot(row, NONE, FEATURE_COUNT))
        return 0

    cdef inline float dot(self, const float* row, int first, int end) noexcept:
        cdef float total = 0
        cdef int index
        for index in range(first, end):
            total += self.weights[index] * row[index]
        return total


cdef list listed(const float* row, int first, int end):
    return [row[index] if first <= index < end else 0.0 for index in range(FEATURE_COUNT)]


cdef inline float prominence(const Candidate* place) noexcept:
    """Zero for a town of 10,000, and one more for each tenfold."""
    return fminf(fmaxf(place.size, 2), 7.5) - 4


cdef inline float largeness(const Candidate* place) noexcept:
    """From 0 at 100,000 people to 1 at a million, where a place needs no support from others."""
    return fminf(fmaxf(place.size - 5, 0), 1) if place.usage != OTHER else 0


cdef inline bint is_known_division(const Candidate* place) noexcept:
    """A continent, a country, or a state that English texts name without more ado."""
    return place.usage <= ALIAS and (
        place.level <= COUNTRY or (place.level == STATE and place.country in (US, GB, CA, AU))
    )


cdef inline float bonus(const Name* name, const Candidate* place) noexcept:
    if place.origin == OWN and name.clues & FREE:
        return OWN_BONUS - EARLIER_FILE_BONUS * min(place.table, 3)
    return DUMP_BONUS * place.origin


cdef inline float nearness(float squared, float km) noexcept:
    """One at no distance, a quarter at `km`, and then falling fast."""
    cdef float share = km * km / (km * km + squared)
    return share * share


cdef inline float spread(const Candidate* a, const Candidate* b) noexcept:
    """About the mean squared distance between a point of one and a point of the other."""
    return squared_km(a, b) + 0.3 * (a.radius * a.radius + b.radius * b.radius)


cdef void own_features(
    const Text* text, const Name* name, const Candidate* place, float* row
) noexcept:
    cdef int level = place.level, clues = name.clues, index
    cdef const Candidate* hint
    cdef bint speaks_english = place.country in (US, GB, CA, AU, IE, NZ)
    row[SIZE] = prominence(place)
    row[LARGE] = fmaxf(0, row[SIZE] - 1)
    row[FAME] = place.fame - 2 if level == TOWN else 0
    row[IS_COUNTRY], row[IS_STATE] = level <= COUNTRY, level == STATE
    row[IS_COUNTY], row[IS_TOWNSHIP] = level == COUNTY, level == TOWNSHIP
    row[IS_AIRPORT], row[IS_SITE] = level == AIRPORT, level == SITE
    row[IS_LANDFORM] = level == REGION or level == WATER
    row[SHORT_NAME], row[OTHER_NAME] = place.usage == SHORT, place.usage == OTHER
    row[IS_CODE] = place.usage == CODE or place.usage == QUALIFYING
    row[UNITED_STATES] = place.country == US and level != COUNTRY
    row[ENGLISH_SPEAKING] = speaks_english and level != COUNTRY
    row[ENGLISH_SPEAKING_STATE] = speaks_english and (
        level == STATE or (level == COUNTY and place.country != US)
    )
    row[WANTED_KIND] = (
        (clues & WANTS_TOWN and level == TOWN)
        or (clues & WANTS_COUNTY and level == COUNTY)
        or (clues & WANTS_STATE and level == STATE)
    )
    row[LANDFORM_AFTER_ARTICLE] = 0
    if clues & AFTER_ARTICLE and level != COUNTRY:
        row[LANDFORM_AFTER_ARTICLE] = 1 if level >= AIRPORT else -1
    row[SHORT_LANDFORM] = row[IS_LANDFORM] * row[SHORT_NAME] * (not clues & AFTER_ARTICLE)
    row[FAMOUS] = fmaxf(0, place.fame - 3.7) if level == TOWN and place.usage <= ALIAS else 0
    row[IS_WATERCOURSE] = clues & WATERCOURSE and level == WATER
    row[SIZE_IN_NAME] = 0 if clues & FREE else row[SIZE]
    row[IN_HINT] = row[NEAR_HINT] = row[HINT_COUNTRY] = 0
    row[SIZE_WITH_HINT] = row[SIZE] if text.hint_count else 0
    row[AREA_WITH_HINT] = text.hint_count and place.radius > 100 and place.usage <= ALIAS
    for index in range(text.hint_count):
        hint = &text.hints[index]
        if hint.country and hint.level != TOWN:
            row[HINT_COUNTRY] = fmaxf(row[HINT_COUNTRY], hint.country == place.country)
        else:
            row[HINT_COUNTRY] = fmaxf(
                row[HINT_COUNTRY], nearness(squared_km(hint, place), 2000 + hint.radius)
            )
        if contains(hint, place) or (
            hint.geonames_id and hint.geonames_id == place.geonames_id
        ):
            # The smaller the hint, the more it says. A state counts as one.
            row[IN_HINT] = fmaxf(row[IN_HINT], fminf(1.2, 600 / (hint.radius + 250)))
        elif hint.radius < 100:
            row[IN_HINT] = fmaxf(row[IN_HINT], nearness(squared_km(hint, place), 200))
        if hint.level <= TOWNSHIP and hint.region and hint.region == place.region:
            row[IN_HINT] = fmaxf(row[IN_HINT], 0.6)
        row[NEAR_HINT] += nearness(squared_km(hint, place), 100 + 2 * fminf(hint.radius, 500))
    row[NEAR_HINT] = fminf(row[NEAR_HINT], 2)


cdef void support_features(
    const Text* text, int index, int first, int end, const Candidate* place, float* row
) noexcept:
    cdef const Name* name
    cdef const Candidate* other
    cdef float chance, squared
    cdef int i, j
    memset(row + SAME_COUNTY, 0, (NONE - SAME_COUNTY) * sizeof(float))
    for i in range(first, end):
        name = &text.names[i]
        for j in range(name.voter_count if i != index else 0):
            other, chance = &name.voters[j].place, name.voters[j].probability
            if place.level == other.level and place.level <= COUNTY and not name.clues & QUALIFIER:
                if place.level == COUNTRY or place.country == other.country:
                    row[PEERS] += chance
            if place.country and place.country == other.country:
                row[NAMED_COUNTRY if other.level == COUNTRY else SAME_COUNTRY] += chance
                if place.level == COUNTRY and other.level != COUNTRY:
                    row[HOLDS] += chance
                if place.region and place.region == other.region:
                    row[HOLDS] += chance * (place.level == STATE and other.level != STATE)
                    row[NAMED_STATE if other.level == STATE else SAME_STATE] += chance
                    if place.county and place.county == other.county:
                        row[SAME_COUNTY] += chance
            squared = spread(place, other)
            if squared < 1e7:
                row[WITHIN_40_KM] += chance * nearness(squared, 40)
                row[WITHIN_200_KM] += chance * nearness(squared, 200)
                row[WITHIN_1000_KM] += chance * nearness(squared, 1000)
    if text.dateline >= 0 and text.dateline != index:
        name = &text.names[text.dateline]
        for j in range(name.voter_count):
            squared = spread(place, &name.voters[j].place)
            row[NEAR_DATELINE] += name.voters[j].probability * nearness(squared, 200)
    for i in range(SAME_COUNTY, SIZE_IN_LOCAL_TEXT):
        if row[i]:
            # The first name in support says much, and the tenth little more.
            row[i] = 2 * row[i] / (row[i] + 0.7)


cdef void none_features(
    const Text* text, const Name* name, float mass, float local_mass, float* row
) noexcept:
    cdef int clue
    row[NONE], row[NONE_WITH_HINT] = 1, text.hint_count > 0
    row[NONE_AMONG_NAMES], row[NONE_IN_LOCAL_TEXT] = mass, local_mass
    row[NONE_TAGGER_DOUBT] = name.doubt
    for clue in range(CLUE_COUNT):
        row[NONE_CLUES + clue] = name.clues >> clue & 1


cdef void normalise(Name* name, float none) noexcept:
    """Turn the scores in `probabilities` into probabilities, and choose the voters."""
    cdef float* chances = name.probabilities
    cdef int index, slot
    if name.clues & IS_EVIDENCE:
        none = -100
    name.best = 0
    for index in range(name.count):
        if chances[index] > chances[name.best]:
            name.best = index
    cdef float top = fmaxf(none, chances[name.best]), total = expf(none - top)
    for index in range(name.count):
        chances[index] = expf(fmaxf(chances[index] - top, -50))
        total += chances[index]
    name.voter_count, name.mass, name.local_mass = 0, 0, 0
    for index in range(name.count):
        chances[index] /= total
        name.mass += chances[index]
        if COUNTY <= name.candidates[index].level <= POSTCODE and name.candidates[index].size < 5.5:
            name.local_mass += chances[index]
        if chances[index] < 0.02:
            continue
        slot = name.voter_count
        while slot and name.voters[slot - 1].probability < chances[index]:
            if slot < VOTERS:
                name.voters[slot] = name.voters[slot - 1]
            slot -= 1
        if slot < VOTERS:
            name.voters[slot] = Voter(name.candidates[index], chances[index])
            name.voter_count = min(name.voter_count + 1, <int>VOTERS)


cdef tuple answer(const Name* name):
    """A town, its township and its county may share a name. Their chances add up."""
    cdef const Candidate* best = &name.candidates[name.best]
    cdef const Candidate* other
    cdef float chance = 0
    cdef int index
    for index in range(name.count):
        other = &name.candidates[index]
        is_nested = contains(best, other) or contains(other, best)
        if is_within(best, other, NESTED_KM if is_nested else SAME_PLACE_KM):
            chance += name.probabilities[index]
    return name.best, chance, 1 - name.mass
