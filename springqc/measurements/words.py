"""The words that people put in the headers and margins of a lot sheet, in English and German."""

import re
import unicodedata
from functools import lru_cache

_SPELLING = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "dia", "⌀": "dia", "∅": "dia"})


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A header without what does not tell headers apart.

    >>> key("Außen-Ø"), key("Sl. No.")
    ('aussendia', 'slno')
    """
    text = unicodedata.normalize("NFKC", text).casefold().translate(_SPELLING)
    return re.sub(r"diameter|durchmesser|diam", "dia", re.sub(r"[\W_]", "", text)) or text.strip()


def _keys(words: str) -> frozenset[str]:
    return frozenset(map(key, words.split()))


SYNONYMS = {
    "R": _keys("rate springrate stiffness springconstant federrate federkonstante steifigkeit"),
    "L0": _keys("Lo freelength freeheight freeht freelen unloadedlength freielänge ungespanntelänge längeungespannt"),
    "De": _keys("OD Da coilOD outsidedia outerdia externaldia außendia äußererdia äußererwindungsdia"),
    "Di": _keys("insidedia innerdia internaldia innendia innererdia innererwindungsdia"),
    "D": _keys("Dm meandia meancoildia mittlererdia mittlererwindungsdia"),
    "d": _keys("wiredia bardia roddia wire drahtdia stabdia drahtstärke"),
    "nt": _keys("totalcoils totalturns totalnumberofcoils totalnoofcoils gesamtwindungen gesamtwindungszahl"),
    "e1": _keys("squareness outofsquareness perpendicularity rechtwinkligkeit"),
    "e2": _keys("parallelism parallelität"),
    "Lc": _keys("solidlength solidheight blocklength blockheight blocklänge"),
    "bow": _keys("durchbiegung"),
    "hardness": _keys("härte"),
    "decarburization": _keys("decarb decarburisation entkohlung randentkohlung"),
    "surface": _keys("oberfläche"),
    "cracks": _keys("risse"),
}
FORCE = _keys("F force load springforce springload kraft last federkraft prüfkraft")
LENGTH = _keys("L length height länge höhe")

SPRING_ID = _keys(
    "id springid springno springnumber spring serial serialno serialnumber sn sample sampleid sampleno samplenumber "
    "specimen specimenid specimenno piece pieceno feder federnr federnummer federid probe probennr probenr "
    "seriennummer seriennr prüfling idno"
)
#: These name the springs only where nothing better does.
ROW_NUMBER = _keys("slno srno sno no nr number # lfdnr nummer item itemno index row pos")

CHARACTERISTIC = _keys("characteristic parameter feature dimension measurement name test merkmal prüfmerkmal messgröße")
VALUE = _keys("value reading measured measuredvalue actual observed result wert messwert istwert")
UNIT = _keys("unit units uom unitofmeasure einheit einheiten maßeinheit")
ACTUAL = _keys("actual act measured observed found ist istwert istmaß messwert gemessen")
LOT = _keys("lot lotno lotid lotnumber batch batchno los losnr charge part partno partnumber")

_STATISTICS = (
    r"(?:sample)?(?:mean|average|avg|median|std(?:dev(?:iation)?)?[sp]?|stdev[sp]?|standarddeviation|sd|sigma|xbar|"
    r"variance|range|count|total|sum|min(?:imum)?|max(?:imum)?|[cp]pk?|cv|mittel(?:wert)?|stabw|stdabw|"
    r"standardabw(?:eichung)?|spannweite|anzahl|summe|durchschnitt)(?:value|wert)?"
)
_DRAWING = (
    r"nom(?:inal)?|target|spec(?:ified|ification|s)?|required|tol(?:erance)?|limits?|[ul][st]l|(?:upper|lower|min|max)"
    r"(?:spec)?(?:limit|tol(?:erance)?)?|soll(?:wert|mass)?|drawing|zeichnung|standard|master|nenn(?:mass|wert)|toleranz|[ou][ts]g|units?|uom|einheit"
)
_MARGIN = (
    r"(?:inspected|checked|approved|tested|verified|prepared)(?:by|on)|inspector|operator|signature|remarks?|notes?|"
    r"comments?|date|result|status|instrument|method|endof|generated|exported|printed|pruefer|geprueft|datum|"
    r"unterschrift|gau?ge|pruefmittel|messmittel|equipment|q[ac](?:manager|head|engineer)|qualitymanager|bemerkung(?:en)?|ergebnis"
)
_NOT_A_SPRING = re.compile(rf"{_STATISTICS}|{_DRAWING}")
#: A statistic's symbol, which could as well be a spring's id.
SYMBOLS = _keys("x x̄ s n r v σ ν µ ø")


def is_summary(label: str) -> bool:
    """
    >>> is_summary("Std. dev."), is_summary("Mean (n = 32)"), is_summary("MAX-1")
    (True, True, False)
    """
    label = re.sub(r"\(.*\)", "", label).strip()
    # "Sample mean" and "Avg. of 32" are summaries; "Max 2" may be a spring.
    parts = [label] if re.fullmatch(r"\S+ \d+", label) else [label, *label.split()[:6]]
    return any(_NOT_A_SPRING.fullmatch(key(part)) for part in parts)


def is_margin(label: str) -> bool:
    """Whether a row with no readings is a remark or a line to sign on."""
    return ":" in label or label.startswith("#") or bool(re.match(_MARGIN, key(label)))


def is_average(label: str) -> bool:
    """The summaries that no remark on a spring would be."""
    return bool(re.fullmatch(r"mean|average|avg|median|stdd?ev|mittelwert|durchschnitt", key(label)))
