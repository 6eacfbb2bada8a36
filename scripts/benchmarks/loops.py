"""Closing a four-bar linkage, and playing many of them beside hinges that are keyed."""

import statistics
from collections.abc import Callable, Iterator
from typing import Any

import bpy

from . import bench

LINKAGE_COUNT = 20
FRAME_COUNT = 100
_PINS = [(0, 0, 0), (1, 0, 0), (2.725, 2.4545, 0), (3.2, 0, 0)]  # Bars of 1, 3 and 2.5.


def run() -> Iterator[str]:
    bench.empty_file()
    closing = statistics.median(bench.seconds(_four_bar(keyed=False)) for _ in range(5))
    yield f"{'Close Loop, a four-bar':<58} ours {closing * 1e3:8.1f} ms"
    label = f"Playing {LINKAGE_COUNT} four-bars for {FRAME_COUNT} frames, beside keyed hinges"
    yield bench.line(label, _playing_seconds(keyed=False), _playing_seconds(keyed=True))


def _playing_seconds(keyed: bool) -> float:
    bench.empty_file()
    for _ in range(LINKAGE_COUNT):
        close = _four_bar(keyed)
        if not keyed:
            close()

    def play() -> None:
        for frame in range(FRAME_COUNT):
            bench.context.scene.frame_set(frame)

    return statistics.median(bench.seconds(play, update=False) for _ in range(7))


def _four_bar(keyed: bool) -> Callable[[], None]:
    """Add a four-bar with keys on its crank, or on all hinges, and return what closes it."""
    api = bench.addon("api")
    axes = [api.Axis((0, 0, 1), pin) for pin in _PINS]
    keys = [(0, 0), (FRAME_COUNT, 20)]
    follower_keys = keys if keyed else ()
    crank, coupler, rocker = (_part() for _ in range(3))
    coupler.parent = crank
    api.add_hinge([coupler], axes[1], keys=follower_keys)
    api.add_hinge([rocker], axes[3], keys=follower_keys)
    bench.context.scene.frame_set(0)
    leader = api.Hinge(api.add_hinge([crank], axes[0], keys=keys))
    return lambda: api.close_loop(leader, coupler, rocker, axes[2])


def _part() -> Any:
    obj = bpy.data.objects.new("Part", None)
    bench.context.scene.collection.objects.link(obj)
    return obj
