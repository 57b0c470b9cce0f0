"""What a column's title says: which field it holds, in what unit, and whether it is a decoy."""

import re
import unicodedata
from decimal import Decimal
from enum import IntEnum
from functools import cache, lru_cache

from fieldlog.i18n import LANGUAGES, translate
from fieldlog.importers.schedules import is_numbered_ply
from fieldlog.records import Record
from fieldlog.records.numbers import convert
from fieldlog.records.specs import Number, bare


class Match(IntEnum):
    """How well a title names a field. The best column is taken, and two equally good ones are a question."""

    UNIT = 1
    QUALIFIED = 2  # an average, or an outside probe
    WORD = 3
    LABEL = 4


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.replace("<", "(?<![a-z])").replace(">", "(?![a-z])"))


SUMMARY = _words(
    "<(max|min|maximum|minimum|mean|avg|ave|average|total|sum|count|median|range|std|stdev|sd|highest|lowest|summary"
    "|statistics|mittelwert|moyenne|sub-?total|grand total|summe|standard dev[a-z]*|std ?dev|standardabweichung"
    "|coefficient|cv|ndft|(#|no\\.? of|number of) readings)>"
    "|最大|最小|最高|最低|平均|[合小総]計|^計$|標準偏差|個数|件数|σ"
)
SUMMARY_ENDING = _words("(<(mean|avg|average|total)|平均値?|[合小総]計)\\W*$")  # as in "Block average"
_SUMMARY_FILLER = _words(
    "<(of|the|all|per|for|in|below|above|value|reading|dft|film|thickness|block|zone|tank|space|area|batch|set|day|daily"
    "|overall|dev|deviation|var|variation|allowed|allowable|limit|spec|specified|required|measured|[uμm]m|mil|micron)s?>"
    "|[a-z]*\\d\\w*|測定値?|膜厚|全体|許容|ブロック|[値の]"
)
_DECOY = _words(
    "<(max|min|maximum|minimum|hi|high|highest|lo|low|lowest|peak|alarm|limit|set ?point|target|nominal|specified|ndft"
    "|delta|diff|difference|margin|abs|absolute|batt|battery|std|stdev|sd|count|total|index|cumulative|outdoor|outside"
    "|signal|spread|depression|chill|(globe|paint|resin|water) temp[a-z]*|(ts|surface|steel) ?[-−] ?(td|dp|dew[a-z]*))>"
    "|abstand|(塗料|樹脂|黒球)温度"
    "|δ|最大|最小|最高|最低|上限|下限|警報|目標|規定|公称|差|絶対|電池|合計|積算|外気|屋外|個数|点数"
)
_AVERAGE = _words("<(mean|avg|ave|average)>|平均")
_OTHER_PROBE = _words("<(ext|external|probe|thermocouple|aux|tdb)>|外部")
_SERIAL_NUMBERS = re.compile(r"\(?\s*(lgr|sen) s/n.*")
TIME_TITLE = _words(
    "<(at|date|time|datetime|timestamp|day|when|datum|zeit|uhrzeit|heure|fecha|hora)>|日時|日付|時刻|時間|日$"
)
NO_TIME_OF_DAY = _words("<(elapsed|duration|uptime|dauer)>|経過")
OTHER_TIME = _words("<(start|download|export|print|calibrat)|開始|出力|校正")
COAT = _words("<(coat|primer)>|層|[下中上]塗")
UNIT_TITLE = _words(r"(<(units?|einheit|unité)|単位)\W*$")
# A column that holds one part of a time, as a bare number.
_TIME_PARTS = {
    "year": "year|yyyy|jahr|年",
    "month": "month|monat|月",
    "day": "day|tag|日",
    "clock": "time|hour|hh:?mm(:?ss)?|(uhr)?zeit|stunde|heure|h?ora|tijd|tid|aika|kl|時|(測定)?時[刻間]",
    "minute": "minute|分",
    "second": "second|秒",
    "zone": "timezone|tz|(utc|gmt)offset|タイムゾーン",
}

# In the order in which they are tried: a dew point's title may say "temperature" too.
_CLIMATE = {
    "dew_point": _words("<dew|<(td|dp|dpt)>|taupunkt|rosée|roc[ií]o|rugiada|dauwpunt|d[au]ggpunkt|露点|이슬점"),
    "wet_bulb": _words("<wet|<(tw|twb|wb)>|feuchtkugel|湿球"),
    "steel_temp": _words(
        "<(steel|surface|surf|substrate|metal|plate|ts)>|stahl|stål|staal|oberfl|objekt|鋼板|鋼材|表面|素地|被塗"
    ),
    "rh": _words(
        "<(rh|r\\.h|rf|hr|hum|humi|humid|humidity|humidité|humedad)>|feucht|fukt|vocht|kosteus|umid|hygrom|湿度|습도"
    ),
    "air_temp": _words("<temp|<(air|ambient|ta|tdb|celsius|fahrenheit|dry ?bulb)>|lufttemp|温度|気温|室温|乾球|온도"),
}
_FILM = _words(
    "<(thickness|dft|readings?|values?|measurements?|points?|spots?|film|microns?)>|dicke|膜厚|測定値|計測値|点"
)
_NOT_FILM = _words(
    "temp|wet|wft|<(spec|specification|required|req|design|profile|roughness|(plate|steel|wall) thickness)>|<soll"
    "|温度|板厚|標準|基準|仕様|設計|粗さ|粗度"
)
_INDEX = _words(r"^(#|no\.?|nr\.?|n|row|seq|id|point|spot|測定点)$|(#|<no\.?|<number|番号)$")
_SYNONYMS = {
    "space": "tank|hold|compartment|tank or hold|tank name|tank no|space name|タンク|タンク名|タンク名称|区画|区画名",
    "block": "block no|block name|zone|ゾーン|ブロック|ブロック名|ブロック番号",
    "place": "bay|location|shop|場所|工場",
    "part": "part name|部材|部位|部材名",
    "members": "member|structure|type|部材",
    "plies": "ply|layer|layers|laminate|lay-up|schedule|material|reinforcement|基材|積層",
    "drawing": "drawing|drawing no|dwg|dwg no|図面|図番|図面番号",
    "by": "inspector|operator|measured by|測定者|検査員|記入者|担当者",
    "note": "notes|remark|remarks|comment|comments|備考",
    "name": "full name|名称|名前|氏名",
    "role": "position|job title|役職|職種",
    "area": "surface area|coated area|coating area|塗装面積",
    "product": "product name|製品名|商品名",
    "quantity": "qty",
    "code": "code|lot|lot no|lot number|batch|batch no|batch number|mix|ロット|ロット番号|ロットno",
    "system": "system|paint|塗装仕様|塗料",
    "use": "type|purpose|種別",
    "material": "type|種類|材質",
    "blocks": "blocks|ブロック",
    "expires": "expiry|expiry date|expiration|expiration date|exp date|best before|use by|valid until"
    "|有効期限|使用期限",
    "certificate": "certificate|certificate no|cert no|証明書|証明書番号",
    "maker": "manufacturer|supplier|メーカー|製造元",
    "years": "years|経験年数",
    "nacl": "salt|nacl|塩分",
    "until": "end|end time|finished|終了|終了時刻",
    "unit": "units",
}
_FOREIGN_UNITS = {"k", "ft", "ft2", "sqft", "in", "inch", "lb", "lbs", "oz"}


def _plain(title: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", title))
    return _SERIAL_NUMBERS.sub("", spaced.casefold().replace("_", " ")).strip()


def _degrees(text: str) -> str | None:
    """The degree sign may be lost, or mangled into anything."""
    for unit, word in (("°F", "fahrenheit|華氏"), ("°C", "celsius|centigrade|摂氏")):
        letter = unit[1].lower()
        if re.search(rf"{word}|(?:[^\w\s#.-]|[ー°âo]\b|ー|deg(?:rees?|\.)? ?|temp\w* |, |^){letter}(?![\w-])", text):
            return unit
    return None


def unit_in(title: str, wanted: str) -> str | None:
    """The unit that a title, or a line of a preamble, states for a number in `wanted`."""
    text = _plain(title).replace("°o", "°").replace("oc)", "°c)").replace("of)", "°f)")
    if wanted == "°C" and (degrees := _degrees(text)):
        return degrees
    if wanted == "%" and "%" in text:
        return "%"
    bracketed = re.findall(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]", text)
    for word in (*bracketed, text, *re.split(r"[\s,:;]+", text)[:0:-1]):
        try:
            if wanted:
                convert(Decimal(1), word, wanted)
                return word
        except ValueError:
            if word in _FOREIGN_UNITS and word in bracketed:
                return word  # so that it is refused by name
    return None


def only_summarises(label: str) -> bool:
    """Whether it says no more than "Lowest reading" does. "Mean waterline" says more."""
    return bool(SUMMARY.match(label)) and not re.search(r"[^\W\d]", _SUMMARY_FILLER.sub("", SUMMARY.sub("", label)))


def time_part(title: str) -> str | None:
    line = _without_unit(title.rpartition("\n")[2])
    return next((part for part, words in _TIME_PARTS.items() if re.fullmatch(words, line)), None)


def ordinal(title: str) -> int | None:
    """The place in a row of readings that a title gives, as "3", "No. 3", "3rd" and "C" do."""
    text = _plain(title.rpartition("\n")[2])
    if match := re.fullmatch(r"(?:no\.? ?|[#rp第])?(\d{1,3})(?:st|nd|rd|th|[回点]目?)?", text):
        return int(match[1])
    return ord(text) - ord("a") + 1 if re.fullmatch("[a-j]", text) else None


@cache
def _labels(kind: type[Record]) -> dict[str, str]:
    labels: dict[str, str] = {}
    for name in (each for each in kind.specs() if each in _SYNONYMS):
        labels |= dict.fromkeys(map(bare, _SYNONYMS[name].split("|")), name)
    if kind.named_by:
        headings = [translate(kind.heading, code) for code in LANGUAGES]
        for each in (kind.kind, "name", "名称", *headings, *_SYNONYMS.get(kind.kind, "").split("|")):
            labels[bare(each)] = kind.named_by
    for name, spec in reversed(kind.specs().items()):
        labels |= {bare(translate(spec.label, code)): name for code in LANGUAGES}
    labels |= {bare(name): name for name in kind.specs()}
    return {label: name for label, name in labels.items() if label and kind.takes(name)}


def _without_unit(line: str) -> str:
    return bare(re.sub(r"[(\[].*?[)\]]|[*.:]", "", unicodedata.normalize("NFKC", line)))


@lru_cache(maxsize=4096)
def field_of(kind: type[Record], title: str, cell_unit: str = "") -> tuple[str, Match] | None:
    """`title` has a line for each header row. `cell_unit` is what follows the figure in the column's first cell."""
    specs, lines = kind.specs(), title.split("\n")
    text = " ".join(map(_plain, lines))
    if kind.weather and (found := _quantity(text, lines, cell_unit)):
        return found if found[0] in specs and not _DECOY.search(text) else None
    for weight, spec in specs.items():  # "Resin (kg)" is the weight, where "Resin" alone is the lot
        if (
            isinstance(spec, Number)
            and spec.unit
            and _without_unit(lines[-1]) == bare(spec.label)
            and unit_in(lines[-1], spec.unit)
        ):
            return weight, Match.LABEL
    named = (_labels(kind).get(each) for line in reversed(lines) for each in _spellings(kind, line))
    if (name := next(filter(None, named), None)) and name != "readings":
        return name, Match.LABEL
    if "plies" in specs and is_numbered_ply(title):
        return "plies", Match.LABEL
    if "readings" not in specs or _DECOY.search(text) or SUMMARY.search(text) or TIME_TITLE.search(text):
        return None
    if any(_INDEX.search(_plain(line)) for line in lines) or _NOT_FILM.search(text):
        return None
    if re.fullmatch(r"[\d.,]+ ?([uμm]m|mils?|microns?)", _plain(lines[-1])):  # a figure of the preamble
        return None
    if any(unit_in(each, "µm") for each in (*lines, cell_unit) if not re.search(r"\bm\b", each)):
        return "readings", Match.LABEL
    if name or _FILM.search(text):
        return "readings", Match.WORD if re.search(r"\d|thick|dft|value|膜厚|値", text) else Match.QUALIFIED
    return ("readings", Match.UNIT) if ordinal(title) is not None else None


def _spellings(kind: type[Record], line: str) -> list[str]:
    """The title as it is, without its brackets, and without a last word that is the field's unit."""
    head, _gap, last = line.strip().rpartition(" ")
    spec = kind.specs().get(_labels(kind).get(bare(head.rstrip(",")), ""))
    has_unit = isinstance(spec, Number) and unit_in(last, spec.unit)
    return [bare(line), _without_unit(line), *([bare(head.rstrip(","))] if has_unit else [])]


def _quantity(text: str, lines: list[str], cell_unit: str) -> tuple[str, Match] | None:
    strength = Match.QUALIFIED if _AVERAGE.search(text) or _OTHER_PROBE.search(text) else Match.WORD
    for line in (*map(_plain, reversed(lines)), text):
        # A model's name, as in "Ultra °C/%RH", may speak of both; the line nearest the figures decides.
        names = [name for name, words in _CLIMATE.items() if words.search(line)]
        if names and names[0] in ("rh", "air_temp"):
            names = [name for name in ("dew_point", "wet_bulb", "steel_temp") if _CLIMATE[name].search(text)] or names
        if names and not ("%" in line and _degrees(line) and len(lines) > 1):
            return "air_temp" if names == ["rh", "air_temp"] and "%" not in line else names[0], strength
    for line in (*reversed(lines), cell_unit):
        if _degrees(_plain(line)) or "%" in _plain(line):
            return "rh" if "%" in _plain(line) else "air_temp", Match.UNIT
    return None
