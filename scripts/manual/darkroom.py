"""Turning the real window's screenshots into the manual's pictures."""

import json
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from real_window.stage import HEIGHT, picture

_VIEWPORT = (0, 28, 1057, 690)
_STATUS_BAR = (0, 877, 1057, HEIGHT)
_CARTON = (130, 230, 730, 590)
_ENGINE = (200, 260, 700, 520)
_MIDDLE = (325, 220, 725, 660)


def develop(shots: Path, target: Path) -> None:
    for shot in shots.glob("still_*.xwd"):
        picture(shot).crop(_VIEWPORT).save(target / f"{shot.stem.removeprefix('still_')}.png")
    if hands := sorted(shots.glob("hand_*.xwd")):
        sheet = Image.new("RGB", (804, 440), "white")
        for column, shot in enumerate(hands):
            sheet.paste(_captioned(picture(shot).crop(_MIDDLE), shot), (404 * column, 0))
        sheet.save(target / "hands.png")
    if frames := sorted(shots.glob("frame_*.xwd")):
        _animate(frames, target / "gesture.gif")
    if folding := sorted(shots.glob("folding_*.xwd")):
        times = [900, *[70] * (len(folding) - 2), 1200]
        _save([picture(shot).crop(_CARTON) for shot in folding], times, target / "carton.gif")
    if running := sorted(shots.glob("running_*.xwd")):
        times = [60] * len(running)
        _save([picture(shot).crop(_ENGINE) for shot in running], times, target / "piston.gif")


def _animate(shots: list[Path], path: Path) -> None:
    frames, captions = [], []
    for shot in shots:
        screen, notes = picture(shot), json.loads(shot.with_suffix(".json").read_text())
        x, y = notes["x"], HEIGHT - notes["y"]
        arrow = [(x + dx, y + dy) for dx, dy in ((0, 0), (0, 24), (7, 18), (17, 17))]
        ImageDraw.Draw(screen).polygon(arrow, fill="white", outline="black", width=2)
        view, bar = _captioned(screen.crop(_VIEWPORT), shot), screen.crop(_STATUS_BAR)
        frame = Image.new("RGB", (view.width, view.height + bar.height))
        frame.paste(view)
        frame.paste(bar, (0, view.height))
        frames.append(frame)
        captions.append(notes["caption"])
    # Each caption's last frame lingers.
    times = [80 if now == then else 1100 for now, then in zip(captions, [*captions[1:], None])]
    _save(frames, times, path)


def _save(frames: list[Image.Image], times: list[int], path: Path) -> None:
    """One palette for all frames keeps the file small."""
    palette = frames[len(frames) * 2 // 3].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=times, loop=0)


def _captioned(image: Image.Image, shot: Path) -> Image.Image:
    caption = json.loads(shot.with_suffix(".json").read_text())["caption"]
    place, font = (image.width / 2, image.height - 28), ImageFont.load_default(24)
    ImageDraw.Draw(image).text(
        place, caption, "white", font, "mm", stroke_width=3, stroke_fill="black"
    )
    return image
