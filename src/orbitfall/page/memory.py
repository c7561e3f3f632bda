"""Keep the server's memory from creeping up over a long session.

glibc gives threads heaps of their own, and keeps what is freed in them. Every answer runs on new threads.
"""

import ctypes
import gc
import platform

_M_ARENA_MAX = -8  # from glibc's malloc.h
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def share_one_heap() -> None:
    """Call this before any thread starts. The kernels allocate nothing, so they do not wait for the heap."""
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def release() -> None:
    """Give the memory of finished work back to the system."""
    gc.collect()  # an assessor refers to itself, and holds the arrays of all its samples
    if _GLIBC:
        _GLIBC.malloc_trim(0)
