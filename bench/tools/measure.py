"""Runs one command and prints its time and peak memory as JSON. Node cannot read a child's resource usage."""

import argparse
import json
import os
import signal
import subprocess
import sys
import time

parser = argparse.ArgumentParser()
parser.add_argument("--limit", type=float, default=0, help="seconds after which the command is stopped")
parser.add_argument("--one-core", action="store_true")
parser.add_argument("command", nargs="+")
options = parser.parse_args()

if options.one_core:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

started = time.perf_counter()
child = subprocess.Popen(options.command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, start_new_session=True)
for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
    signal.signal(number, lambda *_: os.killpg(child.pid, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, options.limit)
output = child.stdout.read()
_, status, usage = os.wait4(child.pid, 0)
seconds = time.perf_counter() - started
signal.setitimer(signal.ITIMER_REAL, 0)

stopped = status != 0 and 0 < options.limit <= seconds
if status != 0 and not stopped:
    sys.exit(f"it ended with status {os.waitstatus_to_exitcode(status)}")
result = {
    "seconds": seconds,
    "cpuSeconds": usage.ru_utime + usage.ru_stime,
    "peakBytes": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
    "stopped": stopped,
}
print(json.dumps({**result, "summary": json.loads(output) if output and not stopped else None}))
