"""What a column's header says that it holds."""

from enum import Enum, auto

from warranty.files.cells.glossary import in_english
from warranty.files.cells.values import TIME_UNITS
from warranty.files.cells.words import vocabulary, words_of


class Heading(Enum):
    TIME = auto()
    # Month or year: an age if nothing else is, but as often a date.
    PERIOD = auto()
    LOWER = auto()
    UPPER = auto()
    STATUS = auto()
    FAILED = auto()
    SURVIVED = auto()
    COUNT = auto()
    # A failure's mode or cause, which a survivor would lack.
    CAUSE = auto()
    IDENTIFIER = auto()
    OTHER = auto()
    UNKNOWN = auto()


_PERIODS = vocabulary("day week month year period quarter d")
_TIMES = (TIME_UNITS - _PERIODS) | vocabulary("""
    t time times age ages life lives lifetime lifetimes lifespan duration ttf tte runtime uptime mileage odometer
    survival distance usage operations actuations starts zeit alter lebensdauer laufzeit dauer laufleistung temps duree
    tiempo
""")
_TIME_ENDINGS = ("cycles", "miles", "hours", "stunden", "time")
_NOT_TIMES = vocabulary("downtime datetime overtime realtime")
_NOT_AGES = vocabulary("""
    repair down lead warranty cost price per rate model build built production manufacture labor labour stamp rated
    design target expected mean average remaining date stock shelf storage close closed closing resolve resolution
    wait waiting delay lag response turnaround downtime customer driver owner operator transit processing cover coverage
    term contract guarantee rating
""")
_LOWER = vocabulary("lower low lo left l start from after begin min minimum inspected inspection seen tl xl von lb")
_UPPER = vocabulary("upper high hi right r u end to until before max maximum stop tr xr bis ub")
_WITH_BOUNDS = vocabulary("bound limit interval endpoint point last state of in at failure failed working ok good")
FAILED = vocabulary("fail fails failed failure failures dead died death broken defective returned returns")
SURVIVED = vocabulary("suspended suspension suspensions censored survived survivor survivors surviving unfailed alive")
SURVIVED |= vocabulary("zensiert runout runouts")
# "Running hours" are every unit's age, but "Running" or "Hours, still running" are the survivors'.
_WORKING = vocabulary("running working operating ok active intact")
NEGATIONS = vocabulary("not non un without never")
_STATUSES = vocabulary("status state event outcome result condition censor censoring cens delta zustand etat estado")
_CAUSES = vocabulary("mode cause reason fault symptom defect ursache")
_DETAILS = vocabulary("code type description category location")
_COUNTS = vocabulary("count counts qty quantity freq frequency units pieces pcs multiplicity")
NUMBERS = vocabulary("n number num no nr nbr")
_FILLERS = vocabulary("the on since service use used field elapsed observed s")
_PLURAL_THINGS = vocabulary("items parts specimens samples devices cases observations")
SERIALS = vocabulary("id serial sn vin imei")
_THINGS = vocabulary("""
    unit item part specimen sample index idx row record obs observation case test run order invoice ticket rma claim
    asset device machine vehicle engine tag ref reference key seq rank unnamed system car truck equipment chassis
""")
_OTHERS = vocabulary("""
    plant site factory line shift lot batch model product sku variant version revision rev firmware supplier vendor
    customer dealer operator technician inspector engineer tester region country city zip location position side
    station rig bench group subset family brand manufacturer material colour color size name description comment
    comments remark remarks note notes temp temperature humidity voltage volts load stress pressure speed rpm torque
    cost price usd eur currency aircraft fleet werk charge bemerkung kommentar source owner
    department market channel store warehouse kg power kw watt watts hp kv kva mah capacity hardness diameter
    thickness discount revenue margin score sex gender ph
""")
SHIPPED = vocabulary("""
    ship shipped shipment shipments sold sales installed installs delivered deliveries produced production built
    volume population
""")
CLAIMS = vocabulary("claim claims claimed rma complaint complaints ticket")
ENTRIES = vocabulary("entry entered enter truncation truncated trunc trun ltrunc")
# "Has claim" says as much as "failed".
CLAIM_FLAG = vocabulary("claim claimed warranty has had is was flag filed made")

_KNOWN = frozenset().union(
    *(_PERIODS, _TIMES, _NOT_AGES, _LOWER, _UPPER, _WITH_BOUNDS, FAILED, SURVIVED, NEGATIONS, _STATUSES, _CAUSES),
    *(_DETAILS, _COUNTS, NUMBERS, SERIALS, _THINGS, _OTHERS, SHIPPED, vocabulary("is return install purchase sale")),
    *(CLAIMS, ENTRIES, vocabulary("amount first total vintage exit wo report list")),
)


def header_words(header: str) -> set[str]:
    """Databases run words together, as in FAILDATE."""
    return {part for word in in_english(words_of(header)) for part in in_english(list(_parts(word)))}


def unknown_words(words: set[str]) -> set[str]:
    return {word for word in words - _KNOWN - _WORKING if not names_a_time([word]) and word.isalpha()} - _FILLERS


def _parts(word: str) -> tuple[str, ...]:
    cuts = () if word in _KNOWN or not 6 <= len(word) <= 24 else range(2, len(word) - 1)
    return next(((word[:cut], word[cut:]) for cut in cuts if word[:cut] in _KNOWN and word[cut:] in _KNOWN), (word,))


def names_a_time(words: list[str] | set[str]) -> bool:
    return any(word in _TIMES or (word.endswith(_TIME_ENDINGS) and word not in _NOT_TIMES) for word in words)


def heading_of(header: str) -> Heading:
    words = header_words(header) | ({"no"} if header == "#" else set())
    if words & SERIALS or words == {"s", "n"}:
        return Heading.IDENTIFIER
    if words <= CLAIM_FLAG and words & CLAIMS:
        return Heading.FAILED
    timed = names_a_time(words)
    if heading := _bound(words) or _outcome(words, timed):
        return heading
    if timed or words & _PERIODS:
        return Heading.OTHER if words & _NOT_AGES else Heading.TIME if timed else Heading.PERIOD
    if words & _STATUSES or words in ({"f", "s"}, {"f", "or", "s"}, {"f", "c"}):
        return Heading.COUNT if words & NUMBERS and "in" in words else Heading.STATUS
    if words & _CAUSES:
        return Heading.CAUSE
    if (words & _COUNTS and not words & (_OTHERS | _NOT_AGES)) or (words & NUMBERS and words <= NUMBERS | {"of"}):
        return Heading.COUNT
    if words & NUMBERS and "of" in words and words & _PLURAL_THINGS:
        return Heading.COUNT
    if words & _COUNTS or (words & NUMBERS and "of" in words) or words > {"size"}:
        return Heading.UNKNOWN
    if words & _THINGS:
        return Heading.IDENTIFIER
    return Heading.OTHER if words & (_OTHERS | _NOT_AGES) else Heading.UNKNOWN


def _bound(words: set[str]) -> Heading | None:
    rest = {word for word in words - _PERIODS - _WITH_BOUNDS if word == "min" or not names_a_time([word])}
    if "min" in rest and (len(rest) > 1 or words & {"failure", "failed"}):
        rest.remove("min")
    if not rest and "last" in words and words & (_WORKING | {"good"}):
        return Heading.LOWER
    if not rest or (rest <= {"to", "until", "before", "after", "inspection"} and words & FAILED):
        return None
    return Heading.LOWER if rest <= _LOWER else Heading.UPPER if rest - {"inspection"} <= _UPPER else None


def _outcome(words: set[str], timed: bool) -> Heading | None:
    failed = bool(words & FAILED)
    survived = bool(words & SURVIVED or (words & _WORKING and ("still" in words or words <= _WORKING)))
    if not failed and not survived:
        return None
    if failed and survived:
        return Heading.TIME if timed else Heading.STATUS
    if words & _STATUSES and not timed:
        return Heading.STATUS
    if words & (_CAUSES | _DETAILS):
        return Heading.CAUSE if failed else Heading.STATUS
    if words & _NOT_AGES - {"date"}:
        return Heading.OTHER
    negated = bool(words & NEGATIONS) or words == {"no", "failure"}
    return Heading.FAILED if failed != negated else Heading.SURVIVED
