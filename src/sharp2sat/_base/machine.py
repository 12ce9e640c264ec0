"""The processors, memory and disk that the machine, or the container on it, allows this process."""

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
        import psutil

        return int(psutil.virtual_memory().total)
    import resource

    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    # Past memory.high the system does not kill a process, but slows it to a crawl.
    files = ("", "memory.max"), ("", "memory.high"), ("memory", "memory.limit_in_bytes")
    groups = (words for file in files for words in _cgroup_settings(*file))
    sizes += [int(words[0]) for words in groups if words[0].isdigit()]
    # Threads and spare tables take address space that they never make resident.
    sizes += [resource.getrlimit(x)[0] // 2 for x in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min(size for size in sizes if size > 0)


def resident() -> int:
    """The bytes that this process holds now, or 0 on a Linux without /proc."""
    if sys.platform != "linux":
        import psutil

        return int(psutil.Process().memory_info().rss)
    words = _words("/proc/self/statm")
    return int(words[1]) * os.sysconf("SC_PAGE_SIZE") if words else 0


def free_disk(folder: str) -> int:
    """Bytes."""
    if sys.platform == "win32":
        import shutil

        return shutil.disk_usage(folder).free
    status = os.statvfs(folder)
    return status.f_bavail * status.f_frsize
