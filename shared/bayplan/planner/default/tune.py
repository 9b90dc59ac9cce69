import os


class _T:
    height = 1.0
    weight = 0.97
    impure = 0.5
    deck = 0.004
    start = 0.02
    waste = 0.05
    r0 = 0.3
    r1 = 0.1
    r2 = 0.01
    m1 = 1.15
    m2 = 1.4
    mix = 0.05
    p0 = 0.5
    p1 = 0.2
    pm = 1.1
    share = 0.25
    tie = 0.02
    work = 1.0
    debug = 0.0
    a = b = c = d = 0.0


T = _T()
for _pair in os.environ.get("TUNE", "").split():
    setattr(T, _pair.split("=")[0], float(_pair.split("=")[1]))
