"""Auto keying, as Blender's own Rotate does it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bpy.types import Object, PreferencesEdit, Scene

from .channels import rotation_path


@dataclass(frozen=True)
class AutoKeying:
    scene: Scene
    preferences: PreferencesEdit

    def insert(self, owners: Sequence[Any]) -> list[str]:
        """Key the objects or pose bones that moved, if auto keying is on. Returns warnings."""
        tools = self.scene.tool_settings
        if not (tools.use_keyframe_insert_auto and owners):
            return []
        options = self._options()
        only_existing = bool(options & {"INSERTKEY_AVAILABLE", "INSERTKEY_REPLACE"})
        try:
            channels = self._channels(owners)
        except RuntimeError as error:  # Blender 5 cannot fill in its own sets without an editor.
            return [f"No keys were set: {str(error).strip()}. Turn off Only Active Keying Set"]
        warnings = []
        for block, path, index, group in channels:
            try:
                for each in _animated(block, path, index) if only_existing else [index]:
                    block.keyframe_insert(
                        path, index=each, group=group, options=options, keytype=tools.keyframe_type
                    )
            except (RuntimeError, TypeError) as error:
                warnings.append(f'"{block.name}" got no key on {path}: {str(error).strip()}')
        return warnings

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
        return [
            (
                owner.id_data,
                owner.path_from_id(name),
                -1,
                "Object Transforms" if isinstance(owner, Object) else owner.name,
            )
            for owner in owners
            for name in ["location", rotation_path(owner.rotation_mode), *scale]
        ]


def curves_of(block: Any) -> list[Any]:
    """The F-curves that animate a data-block, with or without action slots."""
    data = block.animation_data
    if data is None or data.action is None:
        return []
    if not hasattr(data, "action_slot"):
        return list(data.action.fcurves)
    strips = [strip for layer in data.action.layers for strip in layer.strips]
    bags = [strip.channelbag(data.action_slot) for strip in strips if data.action_slot]
    return [curve for bag in bags if bag for curve in bag.fcurves]


def _animated(block: Any, path: str, index: int) -> list[int]:
    indices = [curve.array_index for curve in curves_of(block) if curve.data_path == path]
    return [each for each in indices if index in (-1, each)]
