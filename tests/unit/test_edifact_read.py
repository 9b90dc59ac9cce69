import re
import textwrap

import pytest

from bayplan.formats.terminal import Header, file_to_json
from bayplan.model import Breakbulk, Container, DangerousGoods, InputError, Oversize
from tests.terminal_samples import (
    COLD,
    DRY,
    ONE,
    TWO,
    baplie,
    booked,
    cargo,
    coprar,
    interchange,
    message,
    only_box,
    read,
    refused,
    slot,
    warned,
)

CLEAN = baplie(*DRY, *COLD)
FLAT = CLEAN.replace("\n", "")
PAINT = DangerousGoods("3", "1263", ("8",), "II", 23, "PAINT")
FACTS = {"pol": "NLRTM", "empty": False}
CARGO = [
    (
        Container(
            ONE, "DEHAM", "45G1", 21300.5, operator="BPL", dg=(PAINT,), delivery="CZPRG", **FACTS
        ),
        "0020102",
    ),
    (
        Container(TWO, "DKAAR", "2230", 9000, True, temperature_c=-18.5, vgm=True, **FACTS),
        "0010282",
    ),
]
V31 = {"kind": "BAPLIE:D:13B:UN:SMDG31", "bgm": "BGM+658+1++38"}


def test_a_baplie_gives_its_header_and_containers():
    file = read(CLEAN)
    assert file.header == Header("TINY", "ABC12", None, "042N", "BPL", "NLRTM", "DEHAM", "1/1")
    assert cargo(CLEAN) == CARGO
    assert file.warnings == ()


AWKWARD = {
    "one line": FLAT,
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "vendor line": "$$HDR O'HARA+1 UNB EXPORT\r\n" + CLEAN + "$$END\n",
    "vendor line in braces": "{ sender: 12 }\n" + CLEAN,
    "vendor line before una": "[BATCH 12]\nUNA:+.? '" + CLEAN,
    "other separators": "UNA|*.# ~" + CLEAN.translate(str.maketrans(":+'", "|*~")),
    "swapped separators": "UNA+:.? '" + CLEAN.translate(str.maketrans(":+", "+:")),
    "level b separators": FLAT.translate(str.maketrans(":+'", "\x1f\x1d\x1c")),
    "line feed as terminator": "UNA:+.? \n" + CLEAN.replace("'", ""),
    "no terminators": CLEAN.replace("'", ""),
    "no release character": "UNA:+.  '" + CLEAN,
    "una without its space": "UNA:+.?'" + CLEAN,
    "decimal comma": "UNA:+,? '" + CLEAN.replace(".5", ",5"),
    "two interchanges": baplie(*DRY) + "junk\n" + baplie(*COLD),
    "two interchanges with their own separators": "UNA|*.# ~"
    + baplie(*DRY).translate(str.maketrans(":+'", "|*~"))
    + baplie(*COLD),
    "two messages": interchange(message(*DRY), message(*COLD)),
    "another message between": interchange(
        message(*DRY), message("UCI+1", kind="CONTRL:D:3:UN"), message(*COLD)
    ),
    "sent twice": CLEAN + CLEAN,
    "no envelope": message(*DRY, *COLD),
    "lines of 80": "\r\n".join(re.findall(".{1,80}", "UNA:+.? '" + FLAT)),
    "lines of 7": "\n".join(re.findall(".{1,7}", FLAT.replace("SHOES", "A?'B?+C?:D??"))),
    "indented": textwrap.indent(CLEAN, "  "),
    "apostrophe in text": CLEAN.replace("SHOES", "MEN'S SHOES, 20' L'EAU"),
    "needless release": CLEAN.replace(ONE, "BPL?U0001019").replace("SHOES", "WHAT? SHOES"),
    "text that ends in a question mark": CLEAN.replace("SHOES", "SHOES?"),
    "lower case": CLEAN.replace("SHOES", "shoes_2")
    .replace(ONE, ONE.lower())
    .replace("DKAAR", "dkaar"),
    "long date": CLEAN.replace("260105", "20260105"),
    "spaced number": CLEAN.replace(ONE, "BPLU 000101-9"),
    "short position": CLEAN.replace("0020102", "020102"),
    "unusual order": baplie(DRY[0], *DRY[8:], *reversed(DRY[1:8]), COLD[0], *reversed(COLD[1:])),
    "container before its slot": baplie(DRY[6], *DRY[:6], *DRY[7:], COLD[5], *COLD[:5]),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "latin-1": CLEAN.replace("SHOES", "CAFÉ").encode("latin-1"),
}


@pytest.mark.parametrize("form", AWKWARD)
def test_an_awkward_form_gives_the_clean_result(form):
    assert cargo(AWKWARD[form]) == CARGO


def test_a_file_that_is_cut_off_anywhere_is_refused():
    whole = baplie(*DRY) + interchange(message(*COLD), message(*slot("0060102")))
    first = len(baplie(*DRY))
    # Once UNZ has begun, its interchange is whole.
    ends = {*range(whole.index("UNZ") + 3, first + 1), *range(whole.rindex("UNZ") + 3, len(whole))}
    for length in set(range(len(whole))) - ends:
        with pytest.raises(InputError):
            read(whole[:length])
    assert "cut off" in refused(CLEAN[: len(CLEAN) // 2])


def test_baplie_15_has_its_own_port_qualifiers():
    old = CLEAN.replace("D:95B:UN:SMDG22", "1:911:UN:SMDG15").replace("DEHAM:139:6", "*****")
    old = old.replace("LOC+9+", "LOC+6+").replace("LOC+11+", "LOC+12+")
    assert cargo(old) == CARGO
    assert read(old).header.next_port is None


def test_baplie_31_as_a_load_list_with_a_lost_slot_and_breakbulk():
    text = baplie(
        "UNS+D",
        *("LOC+147+:9711:5", "EQD+CN+TBA:6346:5+42P3:6346:5+++5", "NAD+CF+BPL:LINES:306"),
        *("MEA+AAE+AET+KGM:20000", "MEA+AAE+VGM+TNE:20.5", "HAN+ODTOP:HANDLING:306"),
        *("DIM+13+CMT:::40", "DIM+7+MTR::0.1", "LOC+9+NLRTM", "LOC+11+DEHAM"),
        *("DGS+IMD+5.1:8:40-20+1942", "ATT+26+PSN:DGATT:306+:::NITRATE", "MEA+AAE+AAA+KGM:50"),
        *("CNT+8:1", "LOC+147+0020184:9711:5", "CNT+8:0"),
        *(
            "LOC+147+0060182:9711:5",
            "EQD+BB+NLRTM1",
            "MEA+AAE+AET+KGM:30000",
            "LOC+11+B",
            "CNT+8:1",
        ),
        **V31,
    )
    goods = (DangerousGoods("5.1", "1942", ("8",), name="NITRATE", net_kg=50),)
    special = {
        "handling": ("ODTOP",),
        "stow": "deck",
        "top_only": True,
        "oversize": Oversize(right_cm=10, top_cm=40),
    }
    box = Container(
        "", "DEHAM", "42P3", 20500, operator="BPL", dg=goods, vgm=True, **special, **FACTS
    )
    piece = Breakbulk(slots=("0060182",))
    piece = Container("NLRTM1", "B", "4999", 30000, top_only=True, breakbulk=piece)
    assert cargo(text) == [(box, None), (piece, "0060182")]
    assert read(text).lost_slots == ("0020184",)


def test_two_flats_in_one_slot_each_keep_their_own_weight():
    flats = [
        segment
        for number, kg in ((ONE, 4000), (TWO, 4200))
        for segment in (f"EQD+CN+{number}+42P3", f"MEA+AAE+AET+KGM:{kg}", "LOC+11+DEHAM")
    ]
    found = cargo(baplie("LOC+147+0020182", *flats, "CNT+8:2", **V31))
    assert [(box.weight_kg, at) for box, at in found] == [(4000, "0020182"), (4200, "0020182")]


@pytest.mark.parametrize(
    ("segments", "field", "value"),
    [
        (["MEA+VGM++KGM"], "weight_kg", 10000),
        (["MEA+VGM++KGM:0"], "vgm", False),
        (["MEA+VGM++LBR:22000"], "weight_kg", 9979.032),
        (["TMP+2+000:FAH"], "temperature_c", -17.8),
        (["TMP+2+000:CEL"], "reefer", False),
        (["TMP+2+999:CEL"], "reefer", False),
        (["TMP+2++05.0:CEL"], "temperature_c", 5),
        (["DGS+IMD+3+1263++23:CEL+3"], "dg", (DangerousGoods("3", "1263", (), "III", 23),)),
        (["EQA+CN+BPLU 0001024", "EQA+RG+GENSET"], "attached", (TWO,)),
        (["RNG+4+CEL:2:8"], "reefer", True),
        (["DIM+5+CMT:10", "DIM+6+CMT:20", "DIM+8+CMT::5"], "oversize", Oversize(10, 20, 0, 5)),
        (["DIM+9+CMT:0:0:0"], "oversize", None),
        (["FTX+HAN+++UND"], "stow", "hold"),
        (["FTX+HAN+++NOT ON DECK"], "stow", None),
        (["DGS+IMD+3.2:3268+1263"], "dg", (DangerousGoods("3", "1263"),)),
    ],
)
def test_a_fact_is_read(segments, field, value):
    box = only_box(baplie(*slot("0020102", ONE), *segments))
    assert getattr(box, field) == value


def test_a_coprar_takes_the_load_port_from_its_header_and_counts_units():
    goods = ("DGS+IMD+9+3082", "MEA+AAE+G+KGM:500", "TDT+30", "LOC+11+SEGOT")
    found = cargo(coprar(9, *booked(ONE), *goods, *booked("", 4000), "EQN+3"))
    assert [(box.id, box.weight_kg) for box, _ in found] == [(ONE, 10000), *[("", 4000)] * 3]
    assert {(box.pol, box.pod, box.operator) for box, _ in found} == {("NLRTM", "DEHAM", "BPL")}


def test_a_movins_says_which_move_each_container_makes():
    text = baplie(
        *("HAN+DIS", *slot("0020102", ONE)),
        *("HAN+RES", *slot("0020182", TWO), "RFF+DSI:0060182"),
        *("HAN+LOA", *slot("0020102", kg=0)),
        kind="MOVINS:D:95B:UN:SMDG20",
    )
    printed = file_to_json(read(text))["containers"]
    assert [(box.get("move"), box["position"], box["weight_kg"]) for box in printed] == [
        ("discharge", "0020102", 10000),
        ("shift", "0060182", 10000),
        (None, "0020102", None),
    ]
    assert "has no weight" in warned(text)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (ONE, "BPLU0001010", "BPLU0001010 has a wrong check digit: it should be 9"),
        (ONE, "", "segment 13: the container has no number yet"),
        (ONE, "TBA", "no number yet"),
        (ONE, TWO, f"{TWO} is listed more than once (first at segment 13)"),
        ("UNT+22", "UNT+20", "segment count is '20'; the message has 22"),
        ("+45G1", "+M5G1", "size M5G1 cannot be planned"),
        ("+45G1", "+42G", "size 42G cannot be planned"),
        ("KGM:9000", "KGM:9,000", "9 kg is less than an empty container weighs"),
        ("IMD+3", "IMD+X", "'X' is not an IMDG class"),
    ],
)
def test_a_blemish_is_a_warning_and_the_container_is_kept(old, new, warning):
    text = CLEAN.replace(old, new)
    assert len(cargo(text)) == 2
    assert warning in warned(text)


def test_a_subsidiary_class_in_brackets_and_a_unit_attached_to_itself():
    box = only_box(baplie(*slot("0020082", ONE), f"EQA+CN+{ONE}", "DGS+IMD+3(8)+2924"))
    assert (box.dg, box.attached) == ((DangerousGoods("3", "2924", ("8",)),), ())


@pytest.mark.parametrize(
    ("name", "encoding", "doubted"),
    [
        ("MÜLLER", "latin-1", False),
        ("Müller", "gbk", True),
        ("中远", "gbk", True),
        ("СОЧИ", "cp1251", True),
    ],
)
def test_another_code_page_than_the_files_own_is_not_silent(name, encoding, doubted):
    data = CLEAN.replace("CA+BPL", f"CA+{name}").encode(encoding)
    assert ("give --encoding" in warned(data)) == doubted
    assert cargo(data, encoding=encoding)[0][0].operator == name


def test_every_missing_fact_is_named_at_once():
    text = CLEAN.replace("MEA+WT++KGM:21300.5", "GDS+1").replace("LOC+11+DKAAR", "LOC+83+DKAAR")
    assert refused(text).splitlines() == [
        f"segment 13 ({ONE}): has no weight (MEA)",
        f"segment 22 ({TWO}): has no port of discharge (LOC+11)",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("21300.5", "heavy"), "the weight 'heavy' is not a number"),
        (CLEAN.replace("KGM:9000", "STN:9000"), "unit 'STN'"),
        (CLEAN.replace("BAPLIE", "INVOIC"), "holds a 'INVOIC' message"),
        (CLEAN.replace("SHOES", "X" * 10_001), "longer than 10,000 characters"),
        (coprar(9, *booked(""), "EQN+50001"), "more than 50,000 containers"),
        (baplie(*["EQD+CN"] * 50_001), "more than 50,000 containers"),
        (CLEAN + " " * 2**25, "larger than 32 MB"),
    ],
    ids=lambda value: value[-30:] if len(value) < 60 else "",
)
def test_a_refusal_names_its_cause(text, cause):
    assert cause in refused(text)


def test_a_file_of_empty_elements_is_refused_before_it_is_split():
    assert "6,000,000 data elements" in refused(baplie(*["FTX" + "+" * 9000] * 900))
