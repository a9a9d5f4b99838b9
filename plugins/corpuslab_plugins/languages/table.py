"""The languages that `--language` knows, and what each has."""

from functools import partial

from corpuslab.hookspecs import Language
from corpuslab_plugins.languages import (
    detection,
    function_words,
    lemmas,
    offensive_words,
    syllables,
)

# Each entry is an ISO 639 code, the English name, and other codes and names.
_ENTRIES = """
ar Arabic ara; ast Asturian; az Azeri aze azerbaijani; bg Bulgarian bul; bo Tibetan bod tib
bs Bosnian bos; ca Catalan cat català; cs Czech ces cze; cy Welsh cym wel; da Danish dan
de German deu ger deutsch; el Greek ell gre; en English eng; enm Middle_English; eo Esperanto epo
es Spanish spa español; et Estonian est; fa Persian fas per; fi Finnish fin
fr French fra fre français frm fro; ga Irish gle; gd Scottish_Gaelic gla; gl Galician glg
grc Ancient_Greek; gu Gujarati guj; gv Manx glv; he Hebrew heb hbo; hi Hindi hin; hr Croatian hrv
hu Hungarian hun; hy Armenian hye arm; id Indonesian ind; is Icelandic isl ice
it Italian ita italiano; ja Japanese jpn ojp 日本語; ka Georgian kat geo; km Khmer khm
ko Korean kor; la Latin lat; lb Luxembourgish ltz; lo Lao; lt Lithuanian lit; lv Latvian lav
mk Macedonian mkd mac; ml Malayalam mal; ms Malay msa may; my Burmese mya bur
nb Norwegian no nor nob; nl Dutch nld dut; nn Nynorsk nno; pl Polish pol; pt Portuguese por
ro Romanian ron rum; ru Russian rus; se Northern_Sami sme; sk Slovak slk slo
sl Slovene slv slovenian
sq Albanian sqi alb; sr Serbian srp hbs sh; sv Swedish swe; sw Swahili swa; th Thai tha
tl Tagalog tgl; tr Turkish tur türkçe; uk Ukrainian ukr; vi Vietnamese vie; yi Yiddish yid
zh Chinese zho chi cmn lzh yue 中文
"""


def _language(code: str, name: str, *aliases: str) -> Language:
    name, has_words = name.replace("_", " "), code in function_words.LANGUAGES
    return Language(
        name=code,
        summary=name,
        aliases=(name.lower(), *aliases),
        claims=lambda sample: 80 if detection.identify(sample) == code else 0,
        lower_case={"I": "ı"} if code in ("tr", "az") else {},
        elides=code in ("fr", "it", "ca"),
        capitalises_nouns=code in ("de", "lb"),
        function_words=partial(function_words.of, code) if has_words else None,
        lemmatize=partial(lemmas.lemmatize, code) if code in lemmas.LANGUAGES else None,
        is_word=partial(lemmas.is_word, code) if code in lemmas.LANGUAGES else None,
        offensive_words=partial(offensive_words.of, code)
        if code in offensive_words.LANGUAGES
        else None,
        count_syllables=partial(syllables.count, code) if code in syllables.LANGUAGES else None,
        describe=lemmas.describe,
    )


LANGUAGES = [_language(*entry.split()) for entry in _ENTRIES.strip().replace("\n", ";").split(";")]
