"""Maps the usual sets of part-of-speech tags to the universal tags of Universal Dependencies."""

import csv
import re
from collections.abc import Callable, Collection
from functools import cache, lru_cache

from corpuslab.hookspecs import UNIVERSAL_TAGS, Annotation

# For each tagset: a pattern for tags that only it has; then, for each universal tag, a pattern for
# the start of its own tags. The first match wins. Tags are compared in capitals.
_TAGSETS = {
    "UniDic, IPADIC and JUMAN": (
        "名詞.*|助詞.*|動詞.*",
        "PROPN:名詞-(固有|人名|地名|組織) NUM:名詞-数 PRON:代名詞|名詞-代名詞 "
        "ADJ:形容詞|形状詞|名詞-形容動詞 NOUN:名詞|接頭|接尾辞 VERB:動詞 AUX:助動詞|判定詞 "
        "ADV:副詞 DET:連体詞|指示詞 CCONJ:接続詞 SCONJ:助詞-(接続|準体) PART:助詞-終 ADP:助詞 "
        "INTJ:感動詞|フィラー PUNCT:補助記号|記号|特殊",
    ),
    "STTS": (
        r"ART|APPR|ADJ[AD]|V[VAM]FIN|PPER|NE|\$[.,(]",
        r"NOUN:NN PROPN:NE ADJ:ADJ ADV:ADV|PA[V]|PROAV|PWAV ADP:AP|KOKOM DET:ART|P\w+AT NUM:CARD "
        r"INTJ:ITJ CCONJ:KON SCONJ:KOU PART:PTK PRON:P VERB:VV AUX:V[AM] PUNCT:\$",
    ),
    "TreeTagger's French and Italian": (
        "NOM|VER:.*|DET:.*|PRO:.*",
        "NOUN:NOM PROPN:NAM|NPR ADJ:ADJ ADV:ADV ADP:PRP|PRE DET:DET|PRO:POS NUM:NUM INTJ:INT "
        "CCONJ:KON|CON PRON:PRO VERB:VER AUX:AUX PUNCT:PUN|PON|SENT SYM:SYM",
    ),
    "CLAWS": (
        r"NN[012]|AT[01]|AJ0|NP[01]|VV[0I]|II|PUN",
        r"PROPN:NP NOUN:N ADJ:AJ|J|ORD ADV:AV|R ADP:PR|I DET:AT|D|APPGE NUM:CRD|M INTJ:ITJ|UH "
        r"CCONJ:CJC|CC SCONJ:CJ|CS PART:TO|XX|POS|GE PUNCT:PU|Y|\W PRON:P|EX VERB:VV AUX:V",
    ),
    "Brown": (
        r"AT|BE[DZRMN].*|HV[DZ]|PPS+|PPO|CS|\w+-(TL|HL)",
        r"PROPN:NP NOUN:N ADJ:JJ|OD ADV:R[BN]|QL|WRB|WQL ADP:IN|RP DET:A[BPT]|DT|WDT|PP\$ NUM:CD "
        r"INTJ:UH CCONJ:CC SCONJ:CS PART:TO|\* PRON:P|WP|EX VERB:VB AUX:BE|HV|DO|MD PUNCT:\W",
    ),
    "Peking University": (
        "[NVWURD]",
        "PROPN:N[RSTZ] NOUN:[NTSFQ] ADJ:[ABZ] ADV:D ADP:P NUM:M INTJ:[EO] CCONJ:C PART:[UY] PRON:R "
        "VERB:V PUNCT:W",
    ),
    "Penn": (  # with TreeTagger's variant, and that of the Chinese Treebank
        "NN|NNS|NNP|DT|JJ|V[BV][DZGNP]?|IN|RB",
        r"PROPN:NN?P|NR NOUN:N[NT] ADJ:JJ|VA ADV:RB|WRB|AD ADP:IN|RP|P$|LC DET:[PW]?DT NUM:[CO]D "
        r"INTJ:UH CCONJ:CC PART:TO|POS|DE|AS|SP PRON:PRP|PP|PN|WP|EX VERB:V AUX:MD SYM:SYM|[$#] "
        r"PUNCT:\W|SENT|PU|HYPH",
    ),
}


def to_universal(tags: Collection[str]) -> Callable[[str], str]:
    """Return the mapping for the tagset that these tags are of. It gives "" for what it lacks."""
    capitals = {tag.upper() for tag in tags}
    if sum(tag in UNIVERSAL_TAGS for tag in capitals) > 0.8 * len(capitals):
        return lambda tag: tag.upper() if tag.upper() in UNIVERSAL_TAGS else ""
    for own, rules in _TAGSETS.values():
        if any(re.fullmatch(own, tag) for tag in capitals):
            return _mapping(rules)
    return lambda _: ""


@lru_cache(2**16)
def mecab_annotation(features: str) -> Annotation:
    """Parse a word's features from MeCab. IPADIC has 9, JUMAN 7, and each UniDic 17 or more."""
    fields = [
        "" if field == "*" else field for field in next(csv.reader([features.replace("\r", "")]))
    ]
    is_juman = len(fields) == 7 and ":" in fields[6]
    fine = "-".join(filter(None, fields[: 2 if is_juman else 4]))
    if len(fields) > 10:  # UniDic's lemma of a name is its reading, and some have a -gloss.
        lemma = fields[10] if "固有名詞" in fine else re.sub("(?<=.)-.*", "", fields[7])
    else:
        lemma = "".join(fields[4:5] if is_juman else fields[6:7])
    return Annotation(lemma, fields[0], _mapping(next(iter(_TAGSETS.values()))[1])(fine), fine)


@cache
def _mapping(rules: str) -> Callable[[str], str]:
    pairs = [rule.split(":", 1) for rule in rules.split()]

    @cache
    def universal(tag: str) -> str:
        return next((name for name, start in pairs if re.match(start, tag.upper())), "")

    return universal
