"""In which direction a hinged part opens.

A shut part opens away from what it rests against (`stops`). One that is already open rests
against nothing, or against the end of its swing, and opens away from where it shuts (`seats`).
"""

from .seats import find_seat
from .sign import opening_sign
from .stops import free_sign

__all__ = ["find_seat", "free_sign", "opening_sign"]
