import bpy
import staging as s
from manual import recipes


def scene_the_first_rotation_and_every_recipe_in_one_file():
    for name, recipe in vars(recipes).items():
        if name.startswith("scene_"):
            yield from recipe()
            if bpy.context.mode != "OBJECT":
                s.leave_edit()
            bpy.data.batch_remove(bpy.data.objects)
            bpy.context.scene.frame_set(1)
