"""Timing, and printing figures as Markdown tables."""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path


def seconds(work, repeats=5):
    """The median wall time of some calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_mb():
    return memory_mb("VmHWM")


def memory_mb(kind="VmRSS"):
    """What this process holds. Linux only."""
    status = Path("/proc/self/status").read_text()
    return int(status.split(f"{kind}:")[1].split()[0]) / 1024


def in_fresh_process(module, function, *arguments):
    """A function's JSON result, from a process whose memory and imports are its own."""
    call = f"import json, {module}; print(json.dumps({module}.{function}(*{arguments!r})))"
    output = subprocess.check_output(
        [sys.executable, "-c", call], cwd=Path(__file__).parent, timeout=300
    )
    return json.loads(output.splitlines()[-1])


def command(*arguments, **options):
    program = Path(sys.executable).with_name("sadispatch")
    subprocess.run([program, *map(str, arguments)], check=True, capture_output=True, **options)


def table(title, headings, rows):
    print(f"\n## {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
