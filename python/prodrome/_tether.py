"""Becomes a program that Linux kills when its caller ends, however the caller ends.

python _tether.py CALLERS_PID PROGRAM ARGUMENT...

This is a script because `preexec_fn`, which could do the same, can deadlock a caller with threads.
Linux watches the thread that started it, and that thread waits for the program.
"""

import ctypes
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1


def main() -> None:
    caller, *command = sys.argv[1:]
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != int(caller):  # The caller has ended already.
        return
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
