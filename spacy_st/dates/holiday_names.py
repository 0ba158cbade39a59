"""The holidays known by name, and how each one's date is found.

Any other "… Day" is looked up in the country's calendar, in the `holidays` library.
"""

from typing import NamedTuple


class Rule(NamedTuple):
    """How to find a holiday.

    spellings: Apart by spaces, without apostrophes. An underscore joins the words of one.
    kind: "fixed" (month, day), "easter" (), "nth" (month, weekday, n), "other" (another
        holiday), or "listed" (a pattern for its name, and a country to fall back on).
    offset: Days to add.
    days: How long it lasts.
    """

    spellings: str
    kind: str
    arguments: tuple = ()
    offset: int = 0
    days: int = 1


def _day(stems: str) -> str:
    return " ".join(f"{stem}_day" for stem in stems.split())


def _day_or_not(stems: str) -> str:
    return f"{stems} {_day(stems)}"


_MONDAY, _SUNDAY = 0, 6
_EID_AL_FITR = "eid_al_fitr eid_ul_fitr eid_el_fitr eidul_fitr"
_EID_AL_ADHA = "eid_al_adha eid_ul_adha eid_al_azha eid_ul_azha eidul_adha eidul_azha"
_KING = "martin_luther_king martin_luther_king_jr mlk"

HOLIDAYS = {
    "new year": Rule(f"new_years new_year {_day('new_year new_years')}", "fixed", (1, 1)),
    "new year's eve": Rule("new_years_eve new_year_eve nye hogmanay", "fixed", (12, 31)),
    "epiphany": Rule("epiphany", "fixed", (1, 6)),
    "groundhog": Rule("groundhog_day", "fixed", (2, 2)),
    "valentine": Rule(
        _day_or_not("valentines st_valentines saint_valentines") + " valentine_day",
        "fixed",
        (2, 14),
    ),
    "women": Rule(_day("international_womens"), "fixed", (3, 8)),
    "patrick": Rule(_day("st_patricks saint_patricks st_patrick st_paddys"), "fixed", (3, 17)),
    "fools": Rule(_day_or_not("april_fools"), "fixed", (4, 1)),
    "earth": Rule("earth_day", "fixed", (4, 22)),
    "anzac": Rule("anzac_day", "fixed", (4, 25)),
    "may day": Rule(_day("may workers international_workers"), "fixed", (5, 1)),
    "cinco de mayo": Rule("cinco_de_mayo", "fixed", (5, 5)),
    "juneteenth": Rule("juneteenth", "fixed", (6, 19)),
    "canada": Rule("canada_day", "fixed", (7, 1)),
    "australia": Rule("australia_day", "fixed", (1, 26)),
    "bastille": Rule("bastille_day", "fixed", (7, 14)),
    "halloween": Rule("halloween", "fixed", (10, 31)),
    "all saints": Rule("all_saints_day", "fixed", (11, 1)),
    "all souls": Rule("all_souls_day", "fixed", (11, 2)),
    "guy fawkes": Rule("guy_fawkes_night guy_fawkes_day bonfire_night", "fixed", (11, 5)),
    "armistice": Rule(_day("armistice remembrance veterans"), "fixed", (11, 11)),
    "christmas eve": Rule("christmas_eve xmas_eve", "fixed", (12, 24)),
    "christmas": Rule(_day_or_not("christmas xmas"), "fixed", (12, 25)),
    "boxing": Rule("boxing_day", "fixed", (12, 26)),
    "mardi gras": Rule("mardi_gras shrove_tuesday pancake_day", "easter", offset=-47),
    "ash wednesday": Rule("ash_wednesday", "easter", offset=-46),
    "mothering": Rule("mothering_sunday", "easter", offset=-21),
    "palm sunday": Rule("palm_sunday", "easter", offset=-7),
    "maundy": Rule("maundy_thursday holy_thursday", "easter", offset=-3),
    "good friday": Rule("good_friday", "easter", offset=-2),
    "holy saturday": Rule("holy_saturday easter_saturday", "easter", offset=-1),
    "easter": Rule("easter easter_day easter_sunday", "easter"),
    "easter monday": Rule("easter_monday", "easter", offset=1),
    "ascension": Rule("ascension_day", "easter", offset=39),
    "pentecost": Rule("pentecost whitsun whit_sunday", "easter", offset=49),
    "whit monday": Rule("whit_monday", "easter", offset=50),
    "mother": Rule(_day("mothers mother"), "nth", (5, _SUNDAY, 2)),
    "father": Rule(_day("fathers father"), "nth", (6, _SUNDAY, 3)),
    "september father": Rule("", "nth", (9, _SUNDAY, 1)),
    "king": Rule(_day(_KING), "nth", (1, _MONDAY, 3)),
    "us election": Rule("", "nth", (11, _MONDAY, 1), offset=1),
    "presidents": Rule(_day("presidents president"), "nth", (2, _MONDAY, 3)),
    "columbus": Rule(_day("columbus indigenous_peoples"), "nth", (10, _MONDAY, 2)),
    "memorial": Rule("memorial_day", "listed", ("^memorial day", "US")),
    "labor": Rule(_day("labor labour"), "listed", ("labou?r day|workers day", None)),
    "thanksgiving": Rule(
        _day_or_not("thanksgiving thanks_giving"), "listed", ("thanksgiving", "US")
    ),
    "us thanksgiving": Rule("", "nth", (11, 3, 4)),
    "black friday": Rule("black_friday", "other", ("us thanksgiving",), offset=1),
    "cyber monday": Rule("cyber_monday", "other", ("us thanksgiving",), offset=4),
    "independence": Rule("independence_day", "listed", ("^independence day", None)),
    "national": Rule("national_day", "listed", ("^national day(?! of)", None)),
    "lunar new year": Rule(
        _day_or_not("chinese_new_year lunar_new_year") + " spring_festival",
        "listed",
        ("^(chinese|lunar) new year(?!s eve)", "SG"),
    ),
    "mid-autumn": Rule("mid_autumn_festival", "listed", ("^mid autumn festival", "CN")),
    "diwali": Rule("diwali deepavali divali", "listed", ("diwali|deepavali", "IN")),
    "holi": Rule("holi", "listed", (r"^holi\b", "IN")),
    "eid al-fitr": Rule(_EID_AL_FITR, "listed", ("^eid al fitr(?! holiday)", "BH")),
    "eid al-adha": Rule(_EID_AL_ADHA, "listed", ("^eid al adha(?! holiday)", "BH")),
    "ramadan": Rule("ramadan ramadhan ramazan ramzan", "other", ("eid al-fitr",), -30, days=30),
    "islamic new year": Rule(
        "islamic_new_year hijri_new_year", "listed", ("islamic new year", "BH")
    ),
    "passover": Rule("passover pesach", "listed", ("^pesach", "IL")),
    "rosh hashanah": Rule("rosh_hashanah rosh_hashana", "listed", ("^rosh hashanah", "IL")),
    "yom kippur": Rule("yom_kippur", "listed", ("^yom kippur", "IL")),
    "hanukkah": Rule("hanukkah chanukah hanukah", "listed", ("^hanukkah", "IL"), days=8),
}

# Where a country keeps a holiday of the same name on another day.
LOCAL_HOLIDAYS = {
    ("election day", "US"): "us election",
    ("mother", "GB"): "mothering",
    ("mother", "IE"): "mothering",
    ("father", "AU"): "september father",
    ("father", "NZ"): "september father",
}
