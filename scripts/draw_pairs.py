"""Redraw the figures of docs/pairs.md: `python -m scripts.draw_pairs`. It needs the font DejaVu Sans."""

from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from kb.drawing.pair_picture import picture
from kb.drawing.pair_scene import Scene, scene, surface_scene
from kb.pairs.catalogue import all_pairs
from kb.pairs.surfaces import all_surfaces

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "img"
CAPTION_HEIGHT = 34


def draw(name: str, scenes: dict[str, Scene], columns: int, width: int) -> None:
    height = width * 3 // 4 + CAPTION_HEIGHT
    sheet = Image.new("RGB", (columns * width, -(-len(scenes) // columns) * height), "white")
    font = ImageFont.truetype("DejaVuSans.ttf", 15)
    for index, (caption, shown) in enumerate(scenes.items()):
        left, top = index % columns * width, index // columns * height
        image = picture(shown, 3 * width).reduce(3)
        sheet.paste(image, (left, top), image)
        ImageDraw.Draw(sheet).text((left + width / 2, top + image.height + 3), caption, "#222", font, "ma")
    sheet.save(FOLDER / f"{name}.webp", quality=88)


def main() -> None:
    draw("surfaces", {f"{s.letter} {s.name}": surface_scene(s.letter) for s in all_surfaces()}, 7, 168)
    usual = [pair for pair in all_pairs() if pair.is_usual]
    usual.sort(key=lambda pair: pair.status == "extension")
    draw("pairs", {f"{pair.code} · {pair.complex or 'screw'}": scene(pair) for pair in usual}, 6, 196)


if __name__ == "__main__":
    main()
