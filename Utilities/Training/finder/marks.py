"""What scanners and people draw on a scan. Each mark is a small picture of how much the annotation covers."""

import math
import string
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from finder.chance import Chance, Levels

Point = tuple[float, float]
FONTS = Path("/usr/share/fonts")
# The folders of the training group in Utilities/install-packages.
FAMILIES = (
    "truetype/dejavu/*.ttf",
    "truetype/liberation2/*.ttf",
    "truetype/freefont/*.ttf",
    "truetype/open-sans/*.ttf",
    "truetype/roboto/unhinted/*.ttf",
    "opentype/urw-base35/Nimbus*.otf",
)
SCREEN_FONTS = ("5x8", "6x10", "6x12", "6x13", "6x13B", "7x13", "7x14B", "8x13B", "8x16", "9x15", "9x15B", "10x20")


@cache
def font_files(family: str) -> list[Path]:
    paths = [path for path in sorted(FONTS.glob(family)) if "Math" not in path.name]
    if not paths:
        raise SystemExit(f"no fonts match {FONTS / family}: run Utilities/install-packages training")
    slanted = [path for path in paths if "Italic" in path.name or "Oblique" in path.name]
    return paths + 4 * [path for path in paths if path not in slanted]


@cache
def load_font(path: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


class Style:
    """How one scanner draws."""

    def __init__(self, chance: Chance, zoom: float) -> None:
        self.chance = chance
        self.size = round(zoom * chance.scale(9, 20))
        self.smooths_text, self.smooths_lines = chance.happens(0.5), chance.happens(0.25)
        self.thickness = max(round(zoom * chance.choice((1, 1, 1, 1, 2))), 1)
        self.enlarges = 1
        if chance.happens(0.15):
            name = chance.choice(SCREEN_FONTS)
            self.font = load_font(font_files(f"X11/misc/{name}.pcf.gz")[0], int(name.split("x")[1].rstrip("B")))
            self.enlarges = 2 if chance.happens(0.2) else 1
        else:
            self.font = load_font(chance.choice(font_files(chance.choice(FAMILIES))), self.size)

    def word(self) -> str:
        chance = self.chance
        if chance.happens(0.35):
            unit = chance.choice(("", "", "cm", " cm", " mm", "%", "Hz", " dB", ":", "/", "°"))
            return f"{chance.scale(0.1, 200):.{chance.randrange(3)}f}{unit}"
        letters = chance.choice(
            (string.ascii_uppercase,) * 3 + (string.ascii_letters, string.ascii_lowercase, "+-*=#<>")
        )
        return "".join(chance.choices(letters, k=chance.randint(1, 7)))

    def text(self, words: int = 0) -> Levels:
        line = " ".join(self.word() for _ in range(words or self.chance.randint(1, 3)))
        cover = Image.new("L", (int(self.font.getlength(line)) + 8, int(1.5 * self.font.size) + 2))
        pen = ImageDraw.Draw(cover)
        pen.fontmode = "L" if self.smooths_text else "1"
        for shift in range(2 if self.chance.happens(0.08) else 1):
            pen.text((2 + shift, 1), line, 255, self.font)
        levels = np.asarray(cover, np.float32).repeat(self.enlarges, 0).repeat(self.enlarges, 1) / 255
        return np.rot90(levels) if self.chance.happens(0.02) else levels


class Pen:
    """Draws around the middle of a picture that holds so many pixels to each side."""

    def __init__(self, style: Style, across: float, down: float) -> None:
        self.style, self.chance = style, style.chance
        self.fineness = 3 if style.smooths_lines else 1
        self.middle = (int(across) + 20, int(down) + 20)
        self.cover = Image.new("L", (2 * self.middle[0] * self.fineness, 2 * self.middle[1] * self.fineness))
        self.draw = ImageDraw.Draw(self.cover)

    def placed(self, points: list[Point]) -> list[Point]:
        return [
            (round((x + self.middle[0]) * self.fineness), round((y + self.middle[1]) * self.fineness))
            for x, y in points
        ]

    def line(self, *points: Point) -> None:
        self.draw.line(self.placed(list(points)), 255, self.style.thickness * self.fineness)

    def path(self, points: list[Point], broken: float) -> None:
        """Solid, dashed or dotted."""
        chance = self.chance
        if not chance.happens(broken):
            self.line(*points)
            return
        x, y = np.array(points).T
        distance = np.concatenate([[0], np.hypot(np.diff(x), np.diff(y)).cumsum()])
        dot = chance.choice((1, 1, 2, 2, 2, 3)) + self.style.thickness // 2
        dash = chance.uniform(2, 7) if chance.happens(0.25) else 0
        is_round = dot > 2 and chance.happens(0.5)
        for start in np.arange(0, distance[-1], dash + dot + chance.scale(2, 14)):
            ends = [
                (float(np.interp(at, distance, x)), float(np.interp(at, distance, y))) for at in (start, start + dash)
            ]
            if dash:
                self.line(*ends)
            else:
                (left, top), last = self.placed(ends)[0], dot * self.fineness - 1
                (self.draw.ellipse if is_round else self.draw.rectangle)((left, top, left + last, top + last), 255)

    def cross(self, at: Point, arm: int, kind: float) -> None:
        x, y = round(at[0]), round(at[1])
        hole = arm // 3 if kind % 0.1 < 0.02 else 0
        for dx, dy in ((1, 0), (0, 1)) * (kind < 0.75) + ((1, 1), (1, -1)) * (kind > 0.7):
            for sign in (-1, 1):
                self.line((x + sign * dx * hole, y + sign * dy * hole), (x + sign * dx * arm, y + sign * dy * arm))

    def levels(self) -> Levels:
        return np.asarray(self.cover.reduce(self.fineness), np.float32) / 255


def ring(across: float, down: float, turn: float, corners: int = 48) -> list[Point]:
    angles = np.linspace(0, 2 * math.pi, corners + 1)
    points = (across * np.cos(angles) + 1j * down * np.sin(angles)) * np.exp(1j * turn)
    return [(point.real, point.imag) for point in points]


def caliper(style: Style) -> Levels:
    chance = style.chance
    half, turn = chance.scale(6, 110), chance.choice((0, math.pi / 2, *[chance.uniform(0, math.pi)] * 6))
    x, y = half * math.cos(turn), half * math.sin(turn)
    pen, arm, kind = Pen(style, abs(x), abs(y)), chance.randint(2, 7) + style.thickness, chance.random()
    for end in ((x, y), (-x, -y))[: chance.choice((1, 2, 2, 2))]:
        pen.cross(end, arm, kind)
    if chance.happens(0.75):
        pen.path([(x, y), (-x, -y)], 0.85)
    return pen.levels()


def lone_cross(style: Style) -> Levels:
    pen = Pen(style, 0, 0)
    pen.cross((0, 0), style.chance.randint(3, 9) + style.thickness, style.chance.choice((0.35, 0.35, 0.85)))
    return pen.levels()


def contour(style: Style) -> Levels:
    chance = style.chance
    radius = chance.scale(6, 80)
    pen, wobble = Pen(style, 1.2 * radius, 1.2 * radius), chance.choice((0, 0, 0.15))
    points = ring(radius, radius * chance.uniform(0.4, 1), chance.uniform(0, 3))
    bends = (1 + wobble * math.sin(k * math.pi / 8) for k in range(len(points)))
    pen.path([(x * bend, y * bend) for (x, y), bend in zip(points, bends, strict=True)], 0.6)
    return pen.levels()


def flow_box(style: Style) -> Levels:
    chance = style.chance
    across, down = chance.scale(20, 130), chance.scale(20, 110)
    if chance.happens(0.5):
        slant = chance.choice((0, down * chance.uniform(-0.4, 0.4)))
        points = [(slant - across, -down), (slant + across, -down), (across - slant, down), (-across - slant, down)]
    else:
        near = chance.scale(20, 200)
        angles = np.linspace(-1, 1, 17) * min(across / (near + 2 * down), 0.7) + chance.uniform(-0.3, 0.3)
        arcs = [(near, angle) for angle in angles] + [(near + 2 * down, angle) for angle in angles[::-1]]
        points = [(radius * math.sin(angle), radius * math.cos(angle) - near - down) for radius, angle in arcs]
    pen = Pen(style, *np.abs(points).max(0))
    pen.path([*points, points[0]], 0.15)
    return pen.levels()


def guide(style: Style) -> Levels:
    """A Doppler or M-mode cursor, a needle's path, or a baseline."""
    chance = style.chance
    half, turn = (
        chance.uniform(40, 220),
        chance.choice((0, math.pi / 2, chance.uniform(0.7, 2.4), chance.uniform(0, 3))),
    )
    x, y = half * math.cos(turn), half * math.sin(turn)
    pen = Pen(style, abs(x), abs(y))
    pen.path([(x, y), (-x, -y)], 0.55)
    for gate in (-4, 4) * chance.happens(0.4):
        pen.line((-7, gate), (7, gate))
    return pen.levels()


def heartbeat(style: Style) -> Levels:
    chance = style.chance
    half, period, tall = chance.randint(60, 300), chance.scale(40, 200), chance.uniform(10, 40)
    pen, x = Pen(style, half, tall), np.arange(-half, half, chance.choice((1, 1, 2, 3)))
    phase = (x / period + chance.random()) % 1
    y = chance.choice((0, chance.uniform(0, 0.2))) * np.sin(
        2 * math.pi * (phase * chance.randint(1, 3) + chance.random())
    )
    for at, width, rise in ((0.2, 0.03, 0.2), (0.35, 0.012, 1), (0.38, 0.012, -0.4), (0.6, 0.05, 0.35)):
        y = y - rise * chance.uniform(0.3, 1) * np.exp(-0.5 * ((phase - at) / width) ** 2)
    y = y * tall + chance.choice((0, 0.5)) * chance.noise(1, len(x))[0]
    pen.line(*zip(x.tolist(), y.tolist(), strict=True))
    return pen.levels()


def symbol(style: Style) -> Levels:
    """An arrow, a focus mark, a logo or a body mark."""
    chance = style.chance
    radius = chance.scale(3, 24)
    pen, turn = Pen(style, 3 * radius, 3 * radius), chance.choice((0, math.pi / 4, math.pi, chance.uniform(0, 6.3)))
    for _ in range(chance.choice((1, 1, 3))):
        points = ring(
            radius * chance.uniform(0.6, 1), radius * chance.uniform(0.6, 1), turn, chance.choice((3, 3, 4, 24))
        )
        if radius < 11 and chance.happens(0.7):
            pen.draw.polygon(pen.placed(points), 255)
        else:
            pen.line(*points)
    if chance.happens(0.4):
        pen.line((0, 0), (-3 * radius * math.cos(turn), -3 * radius * math.sin(turn)))
    return pen.levels()


def ruler(style: Style) -> Levels:
    chance = style.chance
    half, tick = chance.randint(50, 220), chance.randint(1, 7)
    pen = Pen(style, 0, half)
    for number, y in enumerate(range(-half, half, chance.randint(6, 45))):
        pen.line((0, y), (tick * (1 if number % 5 else 2), y))
    if chance.happens(0.25):
        pen.line((0, -half), (0, half))
    return pen.levels() if chance.happens(0.7) else pen.levels().T


def random_mark(style: Style) -> Levels:
    shares: dict[Callable[[Style], Levels], int] = {
        Style.text: 34,
        caliper: 26,
        lone_cross: 18,
        contour: 6,
        flow_box: 7,
        guide: 7,
        heartbeat: 7,
        symbol: 9,
        ruler: 4,
    }
    return style.chance.choices(list(shares), list(shares.values()))[0](style)
