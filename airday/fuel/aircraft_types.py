"""Which of OpenAP's aircraft stands for a type, and what the type burns on a known trip."""

from typing import NamedTuple


class Trip(NamedTuple):
    model: str
    length_km: float
    cruise_fl: float


# OpenAP has fitted a fuel flow to each of these. Its other aircraft share a general one, which is
# up to a third off, and it has no propellers.
FITTED = "A318 A319 A320 A321 A332 A333 B737 B738 B739 CRJ9 E170 E190 E195 E75L"
# The kg that other types burn, by the regressions of Seymour, Held, Georges and Boulouchos (2020),
# doi:10.1016/j.trd.2020.102528. Each is flown as the trip's model, scaled to this figure.
PUBLISHED_KG = {
    Trip("A333", 5000, 370): """
        A306=34100 A30B=39600 A310=28100 A339=31700 A342=36200 A343=37600 A345=44400 A346=46200
        A359=34700 A35K=35900 A388=70900 B744=55100 B748=48500 B762=28300 B763=27500 B764=31400
        B772=37300 B773=47000 B77L=36300 B77W=42100 B788=25500 B789=25700 B78X=29300
    """,
    Trip("A320", 1500, 360): """
        A20N=4660 A21N=5350 B38M=4480 B39M=4500 B712=4940 B722=9790 B732=6130 B733=5840 B734=6220
        B735=5280 B736=4860 B752=7570 B753=8590 BCS1=4830 BCS3=5260 MD82=6700 MD83=6790 MD87=6330
        MD88=6700 MD90=6810 T204=7770
    """,
    Trip("E170", 1000, 350): """
        AJ27=3230 B462=3830 B463=4050 BE40=971 C25A=542 C680=1230 CRJ1=1920 CRJ2=1850 CRJ7=2620
        CRJX=2690 E135=1770 E145=1900 E55P=797 E75S=2690 F100=3570 F70=3070 GLF4=2770 GLF5=2040
        J328=1720 RJ1H=4000 RJ85=3740 SU95=3350
    """,
    Trip("E145", 500, 200): """
        AT43=650 AT72=833 ATP=865 B190=439 BE20=334 D328=572 DH8A=697 DH8B=708 DH8C=742 DH8D=1140
        E120=526 F50=896 JS32=368 JS41=486 PA46=121 PC12=214 SB20=874 SF34=549 SW4=361
    """,
    Trip("E145", 300, 80): """
        BE55=126 BN2P=62 C172=47 C208=156 C310=124 D228=234 DHC6=234 L410=319 P28B=59 PA31=184
    """,
}
# Close relatives, IATA's codes, and the classes that stand where a schedule has no type.
ALSO_FOR = {
    "A20N": "A19N 32N",
    "A21N": "32Q",
    "A306": "AB6 ABY",
    "A318": "318",
    "A319": "319",
    "A320": "320 32A 32S",
    "A321": "321 32B",
    "A332": "332 330",
    "A333": "333",
    "A339": "A338 339",
    "A343": "343 340",
    "A346": "346 MD11 DC10",
    "A359": "359 350",
    "A35K": "351",
    "A388": "388 380",
    "AT43": "AT44 AT45 AT46 AT4 AT5",
    "AT72": "AT73 AT75 AT76 AT7 ATR",
    "B38M": "B37M 7M7 7M8",
    "B39M": "B3XM 7M9",
    "B712": "717",
    "B733": "733",
    "B734": "734",
    "B735": "735",
    "B736": "736",
    "B737": "737 73G 73W",
    "B738": "738 73H",
    "B739": "739 73J",
    "B744": "B742 744 747 74Y",
    "B748": "748 74H 74N",
    "B752": "752 757 75W",
    "B753": "753",
    "B763": "763 767 76W",
    "B764": "764",
    "B772": "772 777",
    "B773": "773",
    "B77L": "77L 77X",
    "B77W": "77W",
    "B788": "788 787",
    "B789": "789",
    "B78X": "781",
    "BCS1": "221",
    "BCS3": "223",
    "BE20": "B350 BE30 BE9L P180",
    "BE55": "BE58 DA42 DA62 PA34",
    "C172": "C152 C182 DA40 DR40 P28A SR20 SR22",
    "C25A": "C25B C25C C25M C510 C525 C550 E50P PRM1",
    "C680": "C560 C56X C650 C68A C750 E545 E550 G280 H25B LJ35 LJ45 LJ60 LJ75 PC24",
    "CRJ2": "CL30 CL35 CL60 F2TH F900 FA50 CR2 CRJ",
    "CRJ7": "CR7 REGIONAL",
    "CRJ9": "CR9",
    "CRJX": "CRK",
    "DH8C": "DH3",
    "DH8D": "DH4 DH8",
    "E135": "E35L ER3",
    "E145": "E45X ER4 ERJ",
    "E170": "E70",
    "E190": "E290 E90 290",
    "E195": "E295 E95 295",
    "E75L": "E175 E75 E7W",
    "GLF5": "FA7X FA8X GL5T GL7T GLEX GLF6",
    "MD82": "MD80 MD81 M80 M82",
    "MD83": "M83",
    "MD88": "M88",
    "PC12": "TBM7 TBM8 TBM9",
    "SF34": "SF3",
}
USUAL_STAND_IN, LONG_HAUL_STAND_IN = "A320", "A332"
LONG_HAUL_KM = 5500

TRIPS = {
    name: (trip, float(fuel_kg))
    for trip, entries in PUBLISHED_KG.items()
    for name, fuel_kg in (entry.split("=") for entry in entries.split())
}
_KNOWN_AS = {name: name for name in (*FITTED.split(), *TRIPS)} | {
    other: name for name, others in ALSO_FOR.items() for other in others.split()
}


def known_as(aircraft_type: str) -> str | None:
    """The type itself or a close relative, if it is fitted or has a trip."""
    return _KNOWN_AS.get(aircraft_type.upper())
