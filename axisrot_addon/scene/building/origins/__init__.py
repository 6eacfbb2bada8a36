"""Putting an object's origin on an axis, while nothing moves in the world.

The object gets a new local space, and its data and its children get the inverse change. The
change is a (4, 4) matrix from the new local space to the old one, called `new_to_old`.

`command` is the entry point. `spaces` finds the new space and `changeover` switches to it. Much
else can go by an origin: `refusals` reads that from settings, `trial` finds it by evaluating, and
`shading` warns of materials.
"""
