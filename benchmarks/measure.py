"""Measures one process: a Prodrome command, or a Python function in a fork of this one."""

import multiprocessing
import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parents[1]

# The values of PRODROME_INSTRUCTION_SET that are measured, of those that the processor has.
INSTRUCTION_SETS = {
    name: value
    for name, value, flag in [("AVX-512", "AVX3", "avx512bw"), ("AVX2", "AVX2", "avx2")]
    if flag in Path("/proc/cpuinfo").read_text()
} or {"the processor's best": "AVX3"}


@dataclass
class Usage:
    cpu_s: float
    wall_s: float
    peak_mb: float


def typical(usages: list[Usage], middle: Callable[[Iterable[float]], float] = median) -> Usage:
    """The middle of the times, and the largest peak."""
    return Usage(
        middle(usage.cpu_s for usage in usages),
        middle(usage.wall_s for usage in usages),
        max(usage.peak_mb for usage in usages),
    )


def asked_for(only: list[str], names: Iterable[str]) -> list[str]:
    """The names that --only asks for, or all of them."""
    known = list(names)
    if unknown := [name for name in only if name not in known]:
        raise SystemExit(f"--only: this part has no {unknown[0]}; choose from {', '.join(known)}")
    return only or known


def use_one_core() -> None:
    """The peers size their thread pools when they are imported, so this must come first."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def cpu_time(who: int) -> float:
    usage = resource.getrusage(who)
    return usage.ru_utime + usage.ru_stime


def run_prodrome(build: Path, *arguments: object, threads: int = 1, limit: str = "AVX3") -> Usage:
    # GNU time starts it, because a child of this process would inherit this one's peak memory.
    with tempfile.NamedTemporaryFile("r") as peak_kb:
        command = ["time", "--format=%M", f"--output={peak_kb.name}", build / "bin/prodrome"]
        command += map(str, [*arguments, "--threads", threads, "--quiet"])
        environment = os.environ | {"PRODROME_INSTRUCTION_SET": limit}
        cpu_s, wall_s = cpu_time(resource.RUSAGE_CHILDREN), time.perf_counter()
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, env=environment)
        cpu_s, wall_s = cpu_time(resource.RUSAGE_CHILDREN) - cpu_s, time.perf_counter() - wall_s
        return Usage(cpu_s, wall_s, int(peak_kb.read()) * 1024 / 1e6)


def run_forked(work: Callable[[], Any]) -> tuple[Usage, Any]:
    """The fork has this process's imports and compiled code, so neither is timed."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def child() -> None:
        cpu_s, wall_s = time.process_time(), time.perf_counter()
        result = work()
        cpu_s, wall_s = time.process_time() - cpu_s, time.perf_counter() - wall_s
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
        sender.send((Usage(cpu_s, wall_s, peak_mb), result))

    process = context.Process(target=child)
    process.start()
    sender.close()
    usage, result = receiver.recv()
    process.join()
    return usage, result


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|" + "---|" * len(cells), flush=True)


def against(peer: Usage, ours: Iterable[Usage]) -> list[str]:
    """Cells of CPU times: the peer's, then each of ours with its ratio."""
    ratios = [f"{usage.cpu_s:.3g} s, {peer.cpu_s / usage.cpu_s:.3g} ×" for usage in ours]
    return [f"{peer.cpu_s:.3g} s", *ratios]
