"""The processors and memory that the machine, or the container on it, allows this process."""

import functools
import math
import os
import sys


def _cgroup_settings(controller: str, name: str) -> list[list[str]]:
    """The words of a control file, for this process's group and every group above it."""
    settings = []
    for line in _words("/proc/self/cgroup"):
        _, controllers, group = [*line.split(":", 2), "", ""][:3]
        if controller not in controllers.split(","):
            continue
        parts = group.rstrip("/").split("/")
        for depth in range(1, len(parts) + 1):
            if words := _words(f"/sys/fs/cgroup/{controller}{'/'.join(parts[:depth])}/{name}"):
                settings.append(words)
    return settings


def _words(path: str) -> list[str]:
    try:
        with open(path, "rb") as file:
            return file.read().decode(errors="replace").split()
    except OSError:
        return []


@functools.cache
def processors() -> int:
    count = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    periods = _cgroup_settings("cpu", "cpu.cfs_period_us")
    quotas = [
        a + b for a, b in zip(_cgroup_settings("cpu", "cpu.cfs_quota_us"), periods, strict=False)
    ]
    for quota, period in quotas + _cgroup_settings("", "cpu.max"):
        if quota.isdigit():
            count = min(count, math.ceil(int(quota) / int(period)))
    return max(count, 1)


@functools.cache
def memory() -> int:
    """Bytes."""
    if sys.platform == "win32":
        return _windows_memory()
    import resource

    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    groups = _cgroup_settings("", "memory.max") + _cgroup_settings(
        "memory", "memory.limit_in_bytes"
    )
    sizes += [int(words[0]) for words in groups if words[0].isdigit()]
    # Threads and spare tables take address space that they never make resident.
    sizes.append(resource.getrlimit(resource.RLIMIT_AS)[0] // 2)
    return min(size for size in sizes if size > 0)


def _windows_memory() -> int:
    import ctypes

    status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX: its own size, then the physical memory.
    vars(ctypes)["windll"].kernel32.GlobalMemoryStatusEx(status)
    return int(status[1])


def resident() -> int:
    """The bytes that this process holds now, or 0 where that is unknown."""
    words = _words("/proc/self/statm") if sys.platform == "linux" else []
    return int(words[1]) * os.sysconf("SC_PAGE_SIZE") if words else 0
