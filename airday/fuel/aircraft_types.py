"""Which of OpenAP's aircraft stands for a type, and what the type burns on a known trip."""

from typing import NamedTuple


class Trip(NamedTuple):
    model: str
    length_km: float
    cruise_fl: float


# OpenAP has fitted a fuel flow to each of these. Its other aircraft share a general one, which is
# up to a third off, and it has no propellers. Its fit for the CRJ9 is a fifth too low.
FITTED = "A318 A319 A320 A321 A332 A333 B737 B738 B739 E170 E190 E195 E75L"
TURBOPROP_TRIP, UNPRESSURISED_TRIP = Trip("E145", 500, 200), Trip("E145", 300, 80)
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
        CRJ9=2690 CRJX=2690 E135=1770 E145=1900 E55P=797 E75S=2690 F100=3570 F70=3070 GLF4=2770
        GLF5=2040 J328=1720 RJ1H=4000 RJ85=3740 SU95=3350
    """,
    TURBOPROP_TRIP: """
        AT43=650 AT72=833 ATP=865 B190=439 BE20=334 D328=572 DH8A=697 DH8B=708 DH8C=742 DH8D=1140
        E120=526 F50=896 JS32=368 JS41=486 PA46=121 PC12=214 SB20=874 SF34=549 SW4=361
    """,
    UNPRESSURISED_TRIP: """
        BE55=126 BN2P=62 C172=47 C208=156 C310=124 D228=234 DHC6=234 L410=319 P28B=59 PA31=184
    """,
}
# Close relatives, IATA's codes, and the classes that stand where a schedule has no type.
ALSO_FOR = {
    "A20N": "A19N 32N 31N",
    "A21N": "32Q",
    "A306": "AB6 ABY ABB A3ST",
    "A30B": "AB3 AB4 ABF ABX",
    "A310": "310 312 313 31F 31X 31Y",
    "A318": "318 31A 32C",
    "A319": "319 31B 32D",
    "A320": "320 32A 32S 32F C919 919",
    "A321": "321 32B 32X",
    "A332": "332 330 33F 33X",
    "A333": "333 33Y A337",
    "A339": "A338 339 338",
    "A342": "342",
    "A343": "343 340",
    "A345": "345",
    "A346": "346 MD11 DC10 M11 M1F M1M D10 D11 D1C D1F D1M D1X D1Y",
    "A359": "359 350",
    "A35K": "351",
    "A388": "388 380 38F",
    "AJ27": "C27 909",
    "AT43": "AT44 AT45 AT46 AT4 AT5 ATD",
    "AT72": "AT73 AT75 AT76 AT7 ATR ATF",
    "ATP": "APF",
    "B190": "BE1 BEH BES BEF",
    "B38M": "B37M 7M7 7M8",
    "B39M": "B3XM 7M9 7MJ 7M1",
    "B462": "B461 141 142 146 14F 14X 14Y",
    "B463": "143 14Z",
    "B712": "717",
    "B722": "B721 721 722 727 72A 72B 72C 72F 72M 72S 72W 72X 72Y",
    "B732": "732 73A 73L 73M 73X",
    "B733": "733 73C 73N 73Y",
    "B734": "734 73P 73Q",
    "B735": "735 73E",
    "B736": "736",
    "B737": "737 73G 73W 73R 73S 73T 73F",
    "B738": "738 73H 73K 73U 7S8",
    "B739": "739 73J",
    "B744": """
        B742 744 747 74Y B741 B743 B74S BLCF 741 742 743 74B 74C 74D 74E 74F 74J 74L 74M 74R 74T 74U
        74V 74X
    """,
    "B748": "748 74H 74N",
    "B752": "752 757 75W 75F 75M 75V",
    "B753": "753 75T",
    "B762": "762 76X",
    "B763": "763 767 76W 76F 76V 76Y",
    "B764": "764",
    "B772": "772 777",
    "B773": "773",
    "B77L": "77L 77X 77F",
    "B77W": "77W B778 B779 778 779",
    "B788": "788 787",
    "B789": "789",
    "B78X": "781 78J 78X",
    "BCS1": "221 CS1",
    "BCS3": "223 CS3 220",
    "BE20": """
        B350 BE30 BE9L P180 BET BE10 BE99 B200 C425 C441 AC90 ACT MU2 PAY1 PAY2 PAY3 PAY4 P18
    """,
    "BE40": "BE4",
    "BE55": """
        BE58 DA42 DA62 PA34 BE2 BE50 BE60 BE76 BE95 P68 PN6 PA23 PA27 PA30 PA44 P06T AC50 AC68 ACP
    """,
    "BN2P": "BNI BN2T TRIS BNT",
    "C172": """
        C152 C182 DA40 DR40 P28A SR20 SR22 CN1 CNA C120 C140 C150 C162 C170 C177 C180 C185 C72R C82R
        AA5 DA20 DV20 EV97 G115 P208 PA18 PA38 RV7 RV8 TB9 TOBA
    """,
    "C208": "CNC CNF KODI PC6T PL6 P750 DH2T DHR DH3T",
    "C25A": """
        C25B C25C C25M C510 C525 C550 E50P PRM1 CNJ CJ1 CJ2 CJM C500 C501 EP1 PR1 HDJT SF50 EA50
    """,
    "C310": "CN2 C303 C337 C340 C402 C404 C414 C421 P212 T12",
    "C680": """
        C560 C56X C650 C68A C750 E545 E550 G280 H25B LJ35 LJ45 LJ60 LJ75 PC24 CJ5 CJ6 CJ8 CJL CJX
        H25 H25C LRJ GR3
    """,
    "CRJ1": "CR1",
    "CRJ2": "CL30 CL35 CL60 F2TH F900 FA50 CR2 CRJ CCJ CRF D20 DF2 DF3 DF9",
    "CRJ7": "CR7 REGIONAL CR5",
    "CRJ9": "CR9 CRA",
    "CRJX": "CRK",
    "D228": "D28 AN28 A28 SC7 SHS",
    "D328": "D38",
    "DH8A": "DH1",
    "DH8B": "DH2",
    "DH8C": "DH3 DHC7 DH7",
    "DH8D": "DH4 DH8",
    "DHC6": "DHT Y12 YN2",
    "E120": "EM2",
    "E135": "E35L ER3 ERD",
    "E145": "E45X ER4 ERJ",
    "E170": "E70 E7F",
    "E190": "E290 E90 290 EMJ E9F",
    "E195": "E295 E95 295",
    "E55P": "EP3",
    "E75L": "E175 E75 E7W",
    "E75S": "E7S",
    "F100": "100",
    "F50": "F5F F27 AN24 AN4 AN26 A26 AN30 A30 AN32 A32 A140 A40 A748 HS7 MA60 MA6",
    "F70": "F28 F21 F22 F23 F24",
    "GLF4": "GJ4 GRJ",
    "GLF5": "FA7X FA8X GL5T GL7T GLEX GLF6 GJ5 GJ6 CCX DF7",
    "J328": "FRJ",
    "JS32": "JS31 J31 J32 JST E110 EMB",
    "JS41": "J41",
    "L410": "L4T L4F",
    "MD82": "MD80 MD81 M80 M82 M81 M8F",
    "MD83": "M83",
    "MD87": "M87",
    "MD88": "M88",
    "MD90": "M90",
    "P28B": """
        PA1 PAG P28R P28T P32R PA24 PA28 PA32 C206 C207 C210 T206 T210 P210 BE33 BE35 BE36 BEP M20P
        M20T S22T COL3 COL4 DA50 TRIN GA8 DHC2 DHP DHC3 DHL
    """,
    "PA31": "PA2",
    "PC12": "TBM7 TBM8 TBM9 PL2 TBM P46T M600",
    "RJ1H": "AR1",
    "RJ85": "RJ70 AR7 AR8 ARJ",
    "SB20": "S20",
    "SF34": "SF3 SFB SFF SH33 SH3 SH36 SH6",
    "SU95": "SU9 SU1 S95",
    "SW4": "SWM SW3",
    "T204": "T20",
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
