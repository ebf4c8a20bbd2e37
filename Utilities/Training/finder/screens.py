"""Whole screens, with what each pixel truly is."""

import io
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from finder.chance import Box, Chance, Levels
from finder.echoes import Echoes
from finder.marks import Style, flow_box, heartbeat, random_mark, ruler, symbol
from finder.sampling import blurred
from finder.traces import motion_mode, spectrum

Bytes = NDArray[np.uint8]


@dataclass
class Screen:
    levels: Bytes
    scan: Bytes
    trace: Bytes
    annotation: Bytes
    # Annotation that stands out from what it covers.
    legible: Bytes


class Canvas:
    def __init__(self, height: int, width: int, chance: Chance) -> None:
        self.chance, self.height, self.width = chance, height, width
        self.background = 0.0 if chance.happens(0.75) else round(chance.scale(1, 60))
        if chance.happens(0.015):
            self.background = chance.choice((128, 255))
        self.levels: Levels = np.full((height, width), self.background, np.float32)
        self.scan, self.trace, self.annotation, self.legible = (np.zeros((height, width), np.float32) for _ in range(4))
        self.style = Style(chance, 1 if chance.happens(0.88) else chance.uniform(1.3, 2.4))
        self.bright = chance.choice((255, 255, chance.randint(190, 255), chance.randint(130, 230)))
        # A colour that was saved as grey, or a caliper that is not the active one, is hardly brighter than tissue.
        self.faint_share = chance.choice((0.05, 0.05, 0.3, 0.8))

    def stamp(self, cover: Levels, left: int, top: int, level: float | None = None) -> None:
        chance = self.chance
        cover = cover[max(-top, 0) : max(self.height - top, 0), max(-left, 0) : max(self.width - left, 0)]
        top, left = max(top, 0), max(left, 0)
        part = np.s_[top : top + cover.shape[0], left : left + cover.shape[1]]
        if not cover.any():
            return
        under = float((self.levels[part] * cover).sum() / cover.sum())
        if level is None:
            level = self.bright if chance.happens(0.75) else min(under + chance.uniform(35, 170), 255)
            if under > 110 and chance.happens(0.08):
                level = chance.uniform(0, 30)
            elif chance.happens(self.faint_share) or abs(level - under) < 25:
                level = under + chance.uniform(20, 65) if under < 235 else 255
            if level > 100 and chance.happens(0.1):
                shifts = ((1, 1),) if chance.happens(0.6) else ((1, 0), (0, 1), (-1, 0), (0, -1))
                self.paint(part, np.max([np.roll(cover, shift, (0, 1)) for shift in shifts], 0), 0)
        self.paint(part, cover * (chance.uniform(0.55, 0.9) if chance.happens(0.04) else 1), round(level))

    def paint(self, part: tuple[slice, ...], cover: Levels, level: Levels | float) -> None:
        change = cover * (level - self.levels[part])
        self.levels[part] += change
        self.annotation[part] = np.maximum(self.annotation[part], cover)
        self.legible[part] = np.maximum(self.legible[part], np.abs(change) > 18)

    def stamp_around(self, cover: Levels, x: float, y: float) -> None:
        self.stamp(cover, int(x - cover.shape[1] / 2), int(y - cover.shape[0] / 2))

    def fill(self, box: Box, levels: Levels | float) -> None:
        part = np.s_[box[1] : box[3], box[0] : box[2]]
        self.levels[part] = levels
        for layer in (self.scan, self.trace, self.annotation, self.legible):
            layer[part] = 0

    def lines_of_text(self, box: Box, words: int, level: float | None = None) -> None:
        top = box[1] + self.chance.randint(0, 3)
        while top + self.style.size <= box[3]:
            cover = self.style.text(self.chance.randint(1, words))[:, : box[2] - box[0]]
            self.stamp(cover, box[0] + self.chance.choice((2, self.chance.randrange(box[2] - box[0]) // 2)), top, level)
            top += int(self.style.size * self.chance.choice((1.1, 1.25, 1.4, 2.6)))

    def panel(self, box: Box) -> None:
        """A banner, a label or a row of buttons."""
        chance = self.chance
        height, width = self.levels[box[1] : box[3], box[0] : box[2]].shape
        if min(height, width) < 4:
            return
        level = chance.choice((0, chance.scale(4, 90), chance.scale(4, 90), chance.uniform(90, 255)))
        levels = np.full((height, width), level, np.float32)
        if chance.happens(0.3):
            levels += np.linspace(0, chance.uniform(-40, 40), height, dtype=np.float32)[:, None]
        if chance.happens(0.05):
            levels[::2, ::2] += 30
        if chance.happens(0.3):
            edge = level + chance.uniform(-60, 120)
            levels[[0, -1]], levels[:, :: chance.choice((width - 1, chance.randint(30, 110)))] = edge, edge
        if chance.happens(0.2):
            left = chance.randrange(width)
            levels[2 : chance.randint(4, 24), left : left + chance.randint(20, 200)] = chance.uniform(0, 255)
        self.fill(box, np.clip(levels, 0, 255))
        lettering = chance.uniform(0, level - 80) if level > 130 else chance.uniform(level + 50, 255)
        self.lines_of_text(box, 1 + width // chance.choice((25, 50)), lettering)
        for _ in range(chance.choice((0, 0, width // 60))):
            icon = symbol(self.style)
            middle = icon.shape[0] // 2
            icon = icon[max(middle - height // 2, 0) : middle + height // 2]
            self.stamp(icon, box[0] + chance.randrange(width) - middle, box[1], lettering)

    def grey_bar(self) -> None:
        chance = self.chance
        height, width = int(self.height * chance.uniform(0.12, 0.6)), chance.randint(5, 26)
        left = chance.randrange(self.width // 7)
        left, top = chance.choice((left, self.width - width - left)), chance.randrange(self.height // 3)
        step = chance.choice((1, 1, 16))
        ramp = np.linspace(1, 0, height, dtype=np.float32)[:, None] ** chance.scale(0.6, 2) * 255 // step * step
        if chance.happens(0.25):
            ramp = np.abs(ramp - 128) * 1.6
        part = np.s_[top : top + height, left : left + width]
        self.paint(part, np.ones_like(self.levels[part]), ramp[:: chance.choice((1, 1, -1))])
        self.scan[part] = self.trace[part] = 0

    def show_scan(self, box: Box, echoes: Echoes, fills: bool = False) -> None:
        chance, part = self.chance, np.s_[box[1] : box[3], box[0] : box[2]]
        height, width = self.levels[part].shape
        levels, inside = echoes.scan(height, width, fills, chance)
        if self.background < 20 and chance.happens(0.6):
            levels = np.maximum(levels, self.background)
        elif chance.happens(0.15):
            levels = levels + chance.randint(1, 6)
        cover = blurred(inside.astype(np.float32), 0.5, 0.5) * inside if chance.happens(0.15) else inside
        self.levels[part] += cover * (levels - self.levels[part])
        self.scan[part] = np.maximum(self.scan[part], inside)

    def show_trace(self, box: Box, echoes: Echoes, is_bare: bool = False) -> None:
        chance, height, width = self.chance, box[3] - box[1], box[2] - box[0]
        is_spectrum = chance.happens(0.2 if is_bare else 0.5)
        levels, baseline = (
            spectrum(height, width, chance) if is_spectrum else (motion_mode(height, width, echoes, chance), 0)
        )
        if chance.happens(0.15 if is_bare else 0.4):
            gap = chance.randrange(width)
            levels[:, gap : gap + chance.randint(2, 20)] = 0
        self.fill(box, np.maximum(levels, self.background if self.background < 20 else 0))
        self.trace[box[1] : box[3], box[0] : box[2]] = 1
        if is_spectrum and chance.happens(0.9):
            self.stamp(np.ones((chance.choice((1, 1, 2, 3)), width), np.float32), box[0], box[1] + baseline)
        if is_bare:
            return
        if chance.happens(0.25):
            frame = np.ones((height, width), np.float32)
            frame[1:-1, 1:-1] = 0
            self.stamp(frame, box[0], box[1])
        if chance.happens(0.3):
            self.lines_of_text((box[0], box[1], box[2], box[1] + self.style.size + 4), 4)
        self.stamp_around(ruler(self.style), box[2], (box[1] + box[3]) / 2)
        if chance.happens(0.5):
            self.stamp_around(heartbeat(self.style), self.width / 2, box[3] - chance.uniform(0, 40))

    def lay_out(self, echoes: Echoes) -> None:
        chance, height, width = self.chance, self.height, self.width
        left, right = (int(width * chance.choice((0.01, chance.uniform(0, 0.28), 0.13))) for _ in range(2))
        top, bottom = (int(height * chance.uniform(0, 0.17)) for _ in range(2))
        x0, y0, x1, y1 = left, top, width - right, height - bottom
        kind = chance.random()
        if chance.happens(0.15):
            self.fill((x0 // 2, y0, width - right // 2, y1), max(self.background + chance.choice((-2, -1, 1, 2)), 0))
        if kind < 0.45:
            self.show_scan((x0, y0, x1, y1), echoes)
        elif kind < 0.58:
            shallow = int((y1 - y0) * chance.uniform(0.3, 0.7))
            y0 += chance.randrange((y1 - y0 - shallow) // 2)
            self.show_scan((x0 // 3, y0, width - right // 3, y0 + shallow), echoes)
            for _ in range(chance.choice((0, 0, 1, 2))):
                self.flow(int(width * chance.uniform(0.3, 0.7)), y0 + shallow // 2)
        elif kind < 0.68:
            gap = chance.choice((0, 1, chance.randint(0, 20)))
            self.show_scan((x0 // 3, y0, width // 2 - gap, y1), echoes)
            self.show_scan((width // 2, y0, width - right // 3, y1), echoes)
        elif kind < 0.73:
            split = int(width * chance.uniform(0.3, 0.5))
            self.show_scan((x0 // 3, y0, split, int(y0 + (y1 - y0) * chance.uniform(0.5, 1))), echoes)
            self.show_trace((split + chance.randint(8, 30), y0, width - right // 3, y1), echoes)
        elif kind < 0.93:
            split = int(y0 + (y1 - y0) * chance.uniform(0.28, 0.6))
            half = int(min((split - y0) * chance.uniform(0.5, 1), width / 2))
            self.show_scan((width // 2 - half, y0, width // 2 + half, split), echoes)
            self.show_trace((x0 // 3, split + chance.randint(0, 20), width - right // 2, y1), echoes)
        elif kind < 0.98:
            self.show_trace((x0 // 3, y0, width - right // 2, y1), echoes)
        for _ in range(chance.choice((0, 1, 1, 2))):
            self.grey_bar()
        if chance.happens(0.6):
            self.panel((0, 0, width, top + chance.choice((0, 0, chance.randint(-10, 10)))))
        else:
            self.lines_of_text((0, 0, width, top), 9)
        if chance.happens(0.3):
            inset = chance.choice((0, chance.randrange(width // 5)))
            self.panel((inset, min(y1 + chance.choice((0, bottom // 2)), height - 12), width - inset, height))
        for x, wide in ((0, left), (x1, right)):
            if chance.happens(0.1):
                self.panel((x, y0, x + wide, y1))
            elif chance.happens(0.6):
                self.lines_of_text((x, y0, x + max(wide, 50), chance.randint(y0, height)), 2)
        for mark in (ruler, symbol, symbol, heartbeat):
            if chance.happens(0.5):
                middle = width / 2 if mark is heartbeat else chance.choice((x0, x1)) + chance.uniform(-25, 25)
                self.stamp_around(mark(self.style), middle, y1 - 10 if mark is heartbeat else chance.uniform(y0, y1))

    def annotate(self, count: int) -> None:
        chance = self.chance
        rows, columns = np.nonzero(self.scan[::8, ::8])
        for number in range(count if len(rows) else 0):
            at = chance.randrange(len(rows))
            x, y = 8 * int(columns[at]) + chance.randrange(8), 8 * int(rows[at]) + chance.randrange(8)
            if chance.happens(0.3):
                self.style = Style(chance, 1)
            if number == 0 and chance.happens(0.25):
                self.flow(x, y)
            elif chance.happens(0.05):
                self.panel((x, y, x + chance.randint(20, 120), y + self.style.size * chance.choice((1, 1, 3)) + 6))
            else:
                self.stamp_around(random_mark(self.style), x, y)

    def flow(self, x: int, y: int) -> None:
        """Its colour keeps it from being filtered, so here it is part of the scan."""
        chance = self.chance
        box = flow_box(self.style)
        down, across = (length // 2 - 20 for length in box.shape)
        part = np.s_[max(y - down, 0) : y + down, max(x - across, 0) : x + across]
        height, width = self.levels[part].shape
        size = chance.scale(3, 30)
        speed = chance.noise(height, width, size, size * chance.scale(0.7, 4)) + chance.noise(height, width, 50, 70)
        levels = chance.uniform(30, 230) + chance.scale(5, 70) * chance.noise(height, width, 1 + size / 3, size)
        shown = (speed > chance.uniform(-0.3, 1.5)) & (self.scan[part] > self.annotation[part])
        self.levels[part][shown] = np.clip(levels, 10, 245)[shown]
        self.stamp_around(box, x, y)

    def stored(self) -> Screen:
        """As a file holds it after capture, rescaling and compression, and as the finder then stretches it."""
        chance = self.chance
        layers = [self.levels, self.scan, self.trace, self.annotation, self.legible]
        if chance.happens(0.04):
            layers[0], layers[3] = (blurred(layers[k], 0.3, 0.7) for k in (0, 3))
            layers[0] = layers[0] + chance.noise(self.height, self.width) * chance.uniform(0, 2)
        pictures = [Image.fromarray(np.clip(layers[0] + 0.5, 0, 255).astype(np.uint8))]
        pictures += [Image.fromarray((layer * 255).astype(np.uint8)) for layer in layers[1:]]
        faintest = 1
        if chance.happens(0.18):
            zoom, faintest = chance.scale(0.45, 1.7), 25
            size = (int(self.width * zoom), int(self.height * zoom))
            method = chance.choice([Image.Resampling[name] for name in ("BILINEAR", "BICUBIC", "LANCZOS", "BOX")])
            pictures = [picture.resize(size, method) for picture in pictures]
        if chance.happens(0.33):
            file = io.BytesIO()
            # WebP is a video codec's key frame, with its smoothed blocks.
            kind = "JPEG" if chance.happens(0.8) else "WEBP"
            pictures[0].save(file, kind, quality=int(100 - chance.scale(4, 55)), method=0)
            pictures[0] = Image.open(file).convert("L")
        levels, scan, trace, annotation, legible = (np.asarray(picture) for picture in pictures)
        lowest, highest = int(levels.min()), int(levels.max())
        stretch = np.clip((np.arange(256) - lowest) * 255 / max(highest - lowest, 1) + 0.501, 0, 255).astype(np.uint8)
        labels = (scan > 127, trace > 127, annotation >= faintest, legible > 100)
        return Screen(stretch[levels], *(label.view(np.uint8) for label in labels))


def draw_screen(echoes: Echoes, most_marks: int, chance: Chance) -> Screen:
    width = int(chance.scale(300, 800))
    canvas = Canvas(int(width * chance.uniform(0.65, 0.9)), width, chance)
    if chance.happens(0.1):
        canvas.show_trace((0, 0, canvas.width, canvas.height), echoes, is_bare=True)
    elif chance.happens(0.26):
        canvas.show_scan((0, 0, canvas.width, canvas.height), echoes, chance.happens(0.65))
        if chance.happens(0.3):
            canvas.grey_bar()
        if chance.happens(0.15):
            canvas.panel((0, 0, width, chance.randint(14, 50)))
        canvas.annotate(chance.choice((0, chance.randint(0, most_marks))))
    else:
        canvas.lay_out(echoes)
        canvas.annotate(chance.randint(0, most_marks))
    return canvas.stored()
