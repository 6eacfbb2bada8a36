"""Telling which panel of a changed net continues which panel of the earlier one."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from .net import Net


class Succession(NamedTuple):
    """What became of the earlier panels, each of which is known by a number."""

    number_of_panel: dict[int, int]  # The number that a panel takes over. A new panel has none.
    panel_of_number: dict[int, int]  # The first panel with faces of that number, if any is left.


def succession(net: Net, face_numbers: Ints, depths: Mapping[int, int]) -> Succession:
    """Let each panel take over the number of an earlier one whose faces it has.

    Of a panel that was divided, the part nearest to the root continues it. Panels that were
    joined continue the one that was nearest to the root.

    Args:
        net: The net as it is now.
        face_numbers: (f,) the earlier panel of each face. Unknown numbers are ignored.
        depths: For each earlier panel, how many others it hung from.
    """
    is_known = np.isin(face_numbers, list(depths)) & ~net.is_rider
    pairs = np.column_stack([net.panel_of_face, face_numbers])[is_known]
    candidates = defaultdict(list)
    panel_of_number: dict[int, int] = {}
    for panel, number in np.unique(pairs, axis=0).tolist():
        candidates[panel].append(number)
        panel_of_number.setdefault(number, panel)

    number_of_panel = {}
    free = set(depths)
    for panel, numbers in candidates.items():
        shares_base = panel > 0 and net.panels[panel].parent < 0
        available = [number for number in numbers if number in free]
        if available and not shares_base:
            number_of_panel[panel] = min(available, key=depths.__getitem__)
            free.remove(number_of_panel[panel])
    return Succession(number_of_panel, panel_of_number)
