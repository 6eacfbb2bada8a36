"""Auto keying, as Blender's own Rotate does it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bpy.types import Object, PreferencesEdit, Scene

from ...access.animation import fcurves_of
from .channels import rotation_path

Values = dict[tuple[str, int], float]  # by data path and index


@dataclass(frozen=True)
class AutoKeying:
    scene: Scene
    preferences: PreferencesEdit

    @property
    def only_existing(self) -> bool:
        """Whether auto keying is on, but may start no new F-curve."""
        is_on = self.scene.tool_settings.use_keyframe_insert_auto
        return is_on and bool(self._options() & {"INSERTKEY_AVAILABLE", "INSERTKEY_REPLACE"})

    def insert(self, owners: Sequence[Any]) -> list[str]:
        """Key the objects or pose bones that moved, if auto keying is on. Returns warnings."""
        tools = self.scene.tool_settings
        if not (tools.use_keyframe_insert_auto and owners):
            return []
        try:
            channels = self._channels(owners)
        except RuntimeError as error:  # Blender 5 cannot fill in its own sets without an editor.
            return [f"No keys were set: {str(error).strip()}. Turn off Only Active Keying Set"]
        frame, kind = self.scene.frame_float, tools.keyframe_type
        options, only_existing, warnings = self._options(), self.only_existing, []
        for block, path, index, group in channels:
            try:
                for each in _animated(block, path, index) if only_existing else [index]:
                    block.keyframe_insert(
                        path, index=each, frame=frame, group=group, options=options, keytype=kind
                    )
            except (RuntimeError, TypeError) as error:
                warnings.append(f'"{block.name}" got no key on {path}: {str(error).strip()}')
        return warnings

    def unkeyed(self, before: dict[Any, Values]) -> list[str]:
        """A warning for the owners with a channel that has changed, and that no key holds."""
        frame = self.scene.frame_float

        def is_held(owner: Any, path: str, index: int, value: float) -> bool:
            curves = (c for c in fcurves_of(owner.id_data) if c.data_path == path)
            at_frame = (c.evaluate(frame) for c in curves if c.array_index == index)
            replacing = self.scene.tool_settings.auto_keying_mode == "REPLACE_KEYS"
            return any(not replacing or abs(each - value) < 1e-5 for each in at_frame)

        names = [
            f'"{owner.name}"'
            for owner, old in before.items()
            if not all(
                abs(value - old[channel]) < 1e-6 or is_held(owner, *channel, value)
                for channel, value in values_of(owner).items()
            )
        ]
        available = self.preferences.use_keyframe_insert_available
        option = "Only Insert Available" if available else "auto keying's Replace mode"
        message = (
            f"The turn of {', '.join(names)} is not keyed. Key it with I, or turn off {option}"
        )
        return [message] if names else []

    def _options(self) -> set[str]:
        tools = self.scene.tool_settings
        switches = {
            "INSERTKEY_NEEDED": self.preferences.use_auto_keyframe_insert_needed,
            "INSERTKEY_AVAILABLE": self.preferences.use_keyframe_insert_available,
            "INSERTKEY_VISUAL": self.preferences.use_visual_keying,
            "INSERTKEY_REPLACE": tools.auto_keying_mode == "REPLACE_KEYS",
            "INSERTKEY_CYCLE_AWARE": tools.use_keyframe_cycle_aware,
        }
        return {option for option, on in switches.items() if on}

    def _channels(self, owners: Sequence[Any]) -> list[tuple[Any, str, int, str]]:
        """The data-block, path, index and group of each channel to key."""
        keying_set = self.scene.keying_sets_all.active
        if self.scene.tool_settings.use_keyframe_insert_keyingset and keying_set:
            if not keying_set.is_path_absolute:
                keying_set.refresh()
            blocks = {owner.id_data for owner in owners}
            return [
                (
                    each.id,
                    each.data_path,
                    -1 if each.use_entire_array else each.array_index,
                    each.group if each.group_method == "NAMED" else keying_set.bl_label,
                )
                for each in keying_set.paths
                if each.id and (keying_set.is_path_absolute or each.id in blocks)
            ]
        scale = [] if self.preferences.use_auto_keyframe_insert_needed else ["scale"]
        group = "Object Transforms" if isinstance(owners[0], Object) else ""
        return [
            (owner, name, -1, group)
            if group
            else (owner.id_data, owner.path_from_id(name), -1, owner.name)
            for owner in owners
            for name in ["location", rotation_path(owner.rotation_mode), *scale]
        ]


def values_of(owner: Any) -> Values:
    """The channels that a turn may change."""
    return {
        (path, index): value
        for name in ("location", rotation_path(owner.rotation_mode))
        for path in [owner.path_from_id(name)]
        for index, value in enumerate(getattr(owner, name)[:])
    }


def _animated(block: Any, path: str, index: int) -> list[int]:
    indices = [curve.array_index for curve in fcurves_of(block) if curve.data_path == path]
    return [each for each in indices if index in (-1, each)]
