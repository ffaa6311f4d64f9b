"""The words that tables are headed and labelled with, in the languages of tunnelling."""

import re
import unicodedata
from enum import Enum, auto
from itertools import takewhile

_LONGEST_TEXT = 200
# Latin letters apart from others, so that X坐标 is two words.
_WORD = re.compile(r"[a-z]++|[^\W\d_a-z]++")
_PREPOSITIONS = {"from", "above", "below", "at", "to", "uber", "von", "vom", "zur", "zum", "desde"}
# Korean, Chinese and Japanese sort from here on.
_UNSPACED_SCRIPTS = "\u1100"


class Role(Enum):
    """What a column holds."""

    X = auto()
    Y = auto()
    Z = auto()
    EAST = auto()
    NORTH = auto()
    ACROSS = auto()
    UP = auto()
    DEPTH = auto()
    BULGE = auto()
    ANGLE = auto()
    RADIUS = auto()
    DISTANCE = auto()
    WIDTH = auto()
    CHAINAGE = auto()
    SECTION = auto()
    NAME = auto()
    NUMBER = auto()
    LABEL = auto()
    ATTRIBUTE = auto()
    INPUT = auto()
    UNTITLED = auto()
    UNKNOWN = auto()


def _folded(text: str) -> str:
    """In lower case and without accents."""
    parts = unicodedata.normalize("NFKD", text[:_LONGEST_TEXT].casefold())
    return "".join(part for part in parts if not unicodedata.combining(part))


def words_of(text: str) -> list[str]:
    return _WORD.findall(_folded(text))


def subject_of(words: list[str]) -> list[str]:
    """Without what a column is measured from, as in "offset from centre"."""
    return list(takewhile(lambda word: word not in _PREPOSITIONS, words))


class Terms:
    """Words for one thing. Those of a script without spaces are found within a longer word too."""

    def __init__(self, listed: str) -> None:
        self._whole = frozenset(_folded(term) for term in listed.split())
        self._parts = [term for term in self._whole if term >= _UNSPACED_SCRIPTS]

    def __contains__(self, word: str) -> bool:
        return word in self._whole

    def among(self, words: list[str]) -> bool:
        if not self._whole.isdisjoint(words):
            return True
        return any(part in word for word in words if word >= _UNSPACED_SCRIPTS for part in self._parts)


# The first that matches wins: "Vertical angle" is an angle, "X (vertical)" is up, and "Point X" is x.
ROLES = [
    (role, Terms(listed))
    for role, listed in (
        (
            Role.ANGLE,
            "angle ang alpha theta phi α θ φ azimuth bearing zenith hz deg degrees gon winkel zenitwinkel "
            "richtung ángulo angolo hoek vinkel kąt úhel açı угол 角 각도",
        ),
        (Role.ACROSS, "horizontal horiz hor across horizontale orizzontale waagerecht горизонталь 水平 수평"),
        (Role.UP, "vertical vert ver up vertikal vertikale verticale senkrecht вертикаль 垂直 竖 수직"),
        (Role.X, "x х xc"),
        (Role.Y, "y у yc"),
        (Role.Z, "z zc"),
        (Role.EAST, "east easting eastings ost rechtswert ostwert est este leste øst öst восток 东 東"),
        (Role.NORTH, "north northing northings nord hochwert nordwert norte север 北"),
        (Role.DEPTH, "depth tiefe teufe profondeur profundidad profondità profundidade diepte глубина 深"),
        (
            Role.UP,
            "elevation elev el level height heights ht rl altitude alt ordinate höhe hoehe kote niveau "
            "hauteur cote ordonnée cota altura elevación elevação quota altezza hoogte høyde højde höjd "
            "korkeus wysokość rzędna výška yükseklik kot высота отметка 高 纵坐标 높이 표고",
        ),
        (
            Role.ACROSS,
            "offset offsets offs lateral transverse abscissa achsabstand querabstand ablage quer versatz "
            "déport décalage abscisse desplazamiento afastamento scostamento смещение "
            "偏距 横坐标 横向 離れ",
        ),
        (Role.BULGE, "bulge bulges ausbuchtung 凸度"),
        (Role.RADIUS, "radius radii radial rho ρ rayon radio raggio raio straal promień радиус 半径 반경"),
        (
            Role.WIDTH,
            "width widths halfwidth span breadth breite weite largeur ancho anchura larghezza largura "
            "breedte bredde bredd szerokość šířka ширина 宽 幅 폭",
        ),
        (
            Role.CHAINAGE,
            "chainage chain chge ch station stationing sta stn mileage km kp pk tm kilometre kilometer "
            "stationierung kilometrierung tunnelmeter chaînage métrage progresiva progressiva estaca "
            "estación metrering pel kilometraż staničení пикет пк 里程 桩号 樁號 測点 距離程 측점",
        ),
        (
            Role.DISTANCE,
            "distance dist range abstand distanz entfernung strecke distancia distanza afstand avstand "
            "odległość расстояние 距 거리",
        ),
        (
            Role.SECTION,
            "section sections sect profile slice ring querschnitt querprofil schnitt profil coupe sección "
            "perfil sezione seção profiel przekrój сечение профиль 断面 斷面 截面 环号 단면",
        ),
        (
            Role.LABEL,
            "code label type kind layer class line surface outline contour part side feature desc "
            "description remark remarks comment comments note notes typ art seite bemerkung bezeichnung "
            "beschreibung côté tipo código lado код 备注 编码 类型 位置",
        ),
        (
            Role.NUMBER,
            "point points pt pnt pno ptno no nr num number id index idx node vertex seq punkt punktnummer "
            "pkt nummer punto ponto punt numéro точка номер 点 序号 编号 番号 번호",
        ),
        (Role.NAME, "name nom nombre nome naam navn имя название 名"),
        (
            Role.ATTRIBUTE,
            "intensity reflectance red green blue rgb nx ny nz time timestamp date quality accuracy "
            "datum zeit 强度",
        ),
        (Role.UNTITLED, "column col var field unnamed spalte colonne 列"),
    )
]


def has_a_role(word: str) -> bool:
    """Whether the whole word is known. Garbled text holds many a known letter, such as x."""
    return any(_folded(word) in terms for _, terms in ROLES)


# These outrank the rest where a table has more coordinates than it needs.
PLAINEST = Terms(
    "x y z offset horizontal east easting vertical elevation elev level height depth north northing rl"
)

CENTRE = Terms("centre center ctr cen xc yc zc mittelpunkt zentrum centro центр 圆心 中心")
DIAMETER = Terms("diameter diam dia durchmesser diamètre diámetro diametro диаметр 直径")
TIME = Terms("time timestamp date day year zeit")
START = Terms("start begin first startwinkel anfang anfangswinkel début inicial iniziale 起")
END = Terms("end stop last endwinkel ende fin final finale 终 止")
HALF = Terms("half halfwidth semi halbe demi 半")
ONE_SIDE = Terms("cl centre center centreline centerline axis side achse axe eje")
DOWNWARD = Terms("down downward downwards below beneath unter abwärts 向下")
ROOF = Terms("crown roof top soffit firste scheitel 拱顶")
FLOOR = Terms("invert floor bottom sohle 仰拱")
FIXTURE = Terms("rail rails track sleeper cable wire pipe schiene gleis kabel 轨")
LEFT = Terms("left l lt lhs links gauche izquierda izq sinistra esquerda лево 左")
RIGHT = Terms("right r rt rhs rechts droite derecha der destra direita право 右")
FROM_CROWN = Terms("zenith zenitwinkel crown top first scheitel 天顶 拱顶")
FROM_INVERT = Terms("nadir invert bottom sohle")
FROM_SIDE = Terms("horizontal springline")
CLOCKWISE = Terms("clockwise cw 顺时针")
ANTICLOCKWISE = Terms("anticlockwise counterclockwise anti counter ccw acw 逆时针")

AXIS_POINT = Terms(
    "cl c centre center centreline centerline axis origin instrument stn achse mitte mittelpunkt axe eje "
    "asse eixo centro ось 中线 中心 圆心"
)
# Outlines of one section, as opposed to sections of one drive.
SURFACE = Terms(
    "inner outer inside outside internal external intrados extrados lining excavation clearance gauge design "
    "theoretical asbuilt built innen außen aussen innenschale ausbruch lichtraum soll ist intérieur "
    "extérieur interior exterior interno esterno intradosso estradosso 内 外 开挖 衬砌 设计"
)
