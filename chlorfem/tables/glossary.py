"""The words in a column's name, with terms of other languages translated into English.

The readers themselves know English, French and German.
"""

import re
import unicodedata
from functools import lru_cache

# Japanese, Chinese, Korean, Russian, then Dutch, Spanish, Italian and Portuguese. * is any ending.
_TERMS = {
    "air temperature": "気温 气温 氣溫 기온",
    "temperature": "温度 溫度 온도 температур*",
    "humidity": "湿度 濕度 溼度 습도 влажност* vochtigheid humedad umidita umidade",
    "dew": "露点 露點 이슬점 росы dauwpunt* rocio rugiada orvalho",
    "max": "最高 最大 최고 최대 макс* massima",
    "min": "最低 最小 최저 최소 мин миним*",
    "rain": "降水 강수 осадк* neerslag",
    "soil": "地温 地溫 地面 地表 地中 土壌 土壤 지면 지중 почв* suelo suolo bodem*",
    "water": "海水 水温 海面 воды agua acqua",
    "wet": "湿球 濕球 습구",
    "indoor": "室内 室內 실내",
    "absolute": "絶対 绝对 абсолютн*",
    "anomaly": "平年 距平 較差 温差 평년",
    "quality": "品質 均質 現象なし 质量控制 플래그 품질",
    "count": "日数 日數 일수",
    "date": "年月日 年月 日付 日時 日期 时间 觀測時間 일시 날짜 дата время fecha",
    "year": "年 년 год лет",
    "month": "月 월 месяц",
    "day": "日 天 일 день сут",
    "hour": "時 时 時刻 시 час hora",
    "station": "地点 站号 지점 станция",
    "deg": "graden grados gradi graus град*",
    "depth": "深さ 深度 깊이 глубин* diepte profundidad* profondita",
    "chloride": "塩化物 塩分 氯离子 氯離子 염화물 хлорид* cloruro* cloruri cloreto*",
    "age": "材齢 暴露期間 龄期 재령 возраст leeftijd edad idade",
    "core": "コア 供試体 试件 코어 керн",
    "cement": "セメント 水泥 시멘트 цемент* cimento",
    "concrete": "コンクリート 混凝土 콘크리트 бетон* hormigon calcestruzzo concreto",
    "mm": "мм",
    "cm": "см",
}
_WESTERN = re.compile(r"[°º] ?[CF]\b|℃|m[²³]|températ|humidité|béton|\b[âÂ]ge\b|année", re.I)
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


def words(name: str) -> list[str]:
    """The words of a header, in lower case and without accents.

    Known terms of languages other than English, French and German are translated into English.
    """
    return list(_words(name[:300]))


def has(name: str, pattern: str) -> bool:
    """Whether one of the words of a name fits `pattern`."""
    return any(re.fullmatch(pattern, word) for word in words(name))


def spaced(name: str) -> str:
    """The words with a space on either side of each, for patterns that span several."""
    return f" {' '.join(words(name))} "


def english(text: str) -> str:
    """Text in lower case and without accents, with the known terms in English."""
    terms, meanings = _glossary()
    return terms.sub(lambda term: f" {meanings[term.lastindex or 0]} ", _plain(text).lower())


def known_words(text: str) -> int:
    """How many known words outside ASCII a text holds. In a wrong encoding it holds none."""
    terms = _glossary()[0].finditer(_plain(text).lower())
    return len(_WESTERN.findall(text)) + sum(not term[0].isascii() for term in terms)


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    plain = _plain(name.replace("Â°", "°").replace("Â", "A").replace("º", "°"))
    return tuple(re.findall(r"[a-z0-9]+|%", english(_CAMEL.sub(" ", plain))))


def _plain(text: str) -> str:
    marks = unicodedata.normalize("NFKD", text)
    return "".join(mark for mark in marks if not unicodedata.combining(mark))


@lru_cache
def _glossary() -> tuple[re.Pattern[str], list[str]]:
    """A group for each term, the longest first, and what each group means."""
    pairs = [(term, meaning) for meaning, terms in _TERMS.items() for term in terms.split()]
    pairs.sort(key=lambda pair: -len(pair[0]))
    groups = []
    for term, _ in pairs:
        unspaced = len(term) > 1 and unicodedata.east_asian_width(term[0]) == "W"
        form = _plain(term).replace("*", r"[^\W\d_]*")
        groups.append(f"({form})" if unspaced else rf"(?<![^\W\d_])({form})(?![^\W\d_])")
    return re.compile("|".join(groups)), ["", *(meaning for _, meaning in pairs)]
