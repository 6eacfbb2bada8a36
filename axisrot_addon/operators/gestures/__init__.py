"""The interactive part of the operators.

A gesture is a series of steps, such as clicking a part (`GrabPart`), an axis (`PickAxis`) or a
point (`PickPoint`), and dragging an angle (`DragAngle`). An operator writes its gesture as a
generator that yields each step and then reads its result. `GestureRunner` feeds the steps with
events.
"""
