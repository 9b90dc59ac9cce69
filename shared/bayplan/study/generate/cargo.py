"""Single containers of a plausible mix."""

from __future__ import annotations

from dataclasses import replace
from random import Random
from typing import NamedTuple

from stdnum.iso6346 import calc_check_digit

from bayplan.model import Container, DangerousGoods, Oversize


class _Kind(NamedTuple):
    size_type: str
    percent: float
    tare_t: float
    gross_t: tuple[float, float, float]  # least, most and usual, when full
    empty_share: float


_KINDS = (
    _Kind("22G1", 33, 2.2, (5, 28, 21), 0.14),
    _Kind("22T1", 1.5, 3.7, (20, 30, 26), 0.1),
    _Kind("22R1", 0.5, 3.0, (12, 27, 22), 0.2),
    _Kind("42G1", 14, 3.7, (7, 29, 13), 0.18),
    _Kind("45G1", 45, 3.9, (7, 30, 13), 0.18),
    _Kind("45R1", 6, 4.6, (18, 30, 28), 0.2),
)
_TEMPERATURES_C = (-25.0, -18.0, -18.0, -1.0, 4.0, 13.5)
_GOODS = (
    (DangerousGoods("3", "1263", (), "III", 27, "PAINT"), 25),
    (DangerousGoods("9", "3082", (), "III"), 20),
    (DangerousGoods("8", "1824", (), "II", None, "SODIUM HYDROXIDE SOLUTION"), 16),
    (DangerousGoods("2.1", "1950", name="AEROSOLS"), 8),
    (DangerousGoods("2.2", "1066", name="NITROGEN, COMPRESSED"), 6),
    (DangerousGoods("3", "1230", ("6.1",), "II", 12, "METHANOL"), 6),
    (DangerousGoods("6.1", "2078", (), "II", None, "TOLUENE DIISOCYANATE"), 6),
    (DangerousGoods("4.1", "1350", (), "III", None, "SULPHUR"), 4),
    (DangerousGoods("5.1", "2014", ("8",), "II", None, "HYDROGEN PEROXIDE, AQUEOUS SOLUTION"), 5),
    (DangerousGoods("4.3", "1402", (), "II", None, "CALCIUM CARBIDE"), 2),
    (DangerousGoods("1.4S", "0012", name="CARTRIDGES, SMALL ARMS"), 2),
)
_SPECIAL_PERCENT = {
    "plain": 91,
    "dg": 3.5,
    "45": 2.5,
    "high": 0.5,
    "wide": 0.5,
    "stow": 1.5,
    "top": 0.5,
}


def container_number(serial: int) -> str:
    """An ISO 6346 number with its check digit."""
    stem = f"BPLU{serial:06}"
    return stem + str(calc_check_digit(stem))


def draw(random: Random, pod: str, length_ft: int | None = None, plug: bool = True) -> Container:
    """An ordinary container without a number; a reefer only where there is a `plug`."""
    kinds = [
        kind
        for kind in _KINDS
        if length_ft in (None, 10 * int(kind.size_type[0])) and (plug or kind.size_type[2] != "R")
    ]
    [kind] = random.choices(kinds, [kind.percent for kind in kinds])
    if random.random() < kind.empty_share:
        return Container("", pod, kind.size_type, round(1000 * kind.tare_t), empty=True)
    weight_kg = 10 * round(100 * random.triangular(*kind.gross_t))
    if kind.size_type[2] == "R":
        cold = random.choice(_TEMPERATURES_C)
        return Container("", pod, kind.size_type, weight_kg, reefer=True, temperature_c=cold)
    return Container("", pod, kind.size_type, weight_kg)


def maybe_special(random: Random, box: Container) -> Container:
    """Turn some full dry containers into 45 ft, dangerous, out-of-gauge or restricted ones."""
    if box.empty or box.size_type[2] != "G":
        return box
    [kind] = random.choices(list(_SPECIAL_PERCENT), list(_SPECIAL_PERCENT.values()))
    length = box.size_type[0]
    match kind:
        case "dg":
            [(goods, _)] = random.choices(_GOODS, [share for _, share in _GOODS])
            return replace(box, dg=(goods,))
        case "45" if box.length_ft == 40:
            return replace(box, size_type="L5G1")
        case "high":
            over = Oversize(top_cm=random.randrange(20, 120, 5))
            return replace(box, size_type=f"{length}2U1", oversize=over)
        case "wide":
            side = random.randrange(15, 70, 5)
            over = Oversize(right_cm=side, left_cm=side, top_cm=random.randrange(0, 90, 5))
            return replace(box, size_type=f"{length}2P1", oversize=over)
        case "stow":
            return replace(box, stow="deck" if random.random() < 0.5 else "hold")
        case "top":
            return replace(box, top_only=True)
    return box


def teu_of(box: Container) -> int:
    return 1 if box.length_ft == 20 else 2
