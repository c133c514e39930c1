"""Finding and running the executables."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterable
from pathlib import Path

PathLike = str | os.PathLike[str]

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "_native" / "bin" / "prodrome"
_TETHER = _PACKAGE / "_tether.py"
_EXIT_USAGE = 2


class ProdromeError(RuntimeError):
    """A command failed. The text is Prodrome's own message."""


class UsageError(ProdromeError, ValueError):
    """The config or the arguments are wrong."""


def executable() -> str:
    """$PRODROME, or else the program of this package, of this checkout, or on the PATH."""
    named = os.environ.get("PRODROME")
    built = _PACKAGE.parents[1] / "build" / "bin" / "prodrome"
    for candidate in [named] if named else [str(_BUNDLED), str(built), "prodrome"]:
        if found := shutil.which(candidate):
            return found
    raise ProdromeError(
        f"there is no program {named or 'prodrome'}. Install the wheel, or set the variable "
        "PRODROME to the path of build/bin/prodrome."
    )


def _environment() -> dict[str, str]:
    """A model's process has to import this package, also where it is not installed."""
    environment = dict(os.environ)
    installed = {Path(sysconfig.get_path(kind)).resolve() for kind in ("purelib", "platlib")}
    if _PACKAGE.parent not in installed and not _BUNDLED.exists():
        folders = [str(_PACKAGE.parent), environment.get("PYTHONPATH", "")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    return environment


def _relay(lines: Iterable[str]) -> list[str]:
    """Shows the log as it comes, where a notebook sees it too. Returns the errors in it."""
    errors: list[str] = []
    in_error = False
    for line in lines:
        print(line, end="", file=sys.stderr, flush=True)
        if line.startswith("error: "):
            errors.append(line.removeprefix("error: "))
            in_error = True
        elif in_error := in_error and line.startswith(" "):
            errors.append(line)
    return errors


def command(*arguments: PathLike) -> str:
    """Runs `prodrome ARGUMENTS...` and returns its output. Raises ProdromeError if it fails."""
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output,
        subprocess.Popen(
            [sys.executable, "-I", "-S", _TETHER, str(os.getpid()), executable(), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env=_environment(),
        ) as process,
    ):
        try:
            errors = _relay(process.stderr or ())
            status = process.wait()
        except BaseException:
            # A notebook may interrupt only Python. Prodrome can be killed at any time, and resumes.
            process.kill()
            process.wait()
            raise
        output.seek(0)
        text = output.read()
    if status == 0:
        return text
    if status == -signal.SIGINT:
        raise KeyboardInterrupt
    ending = f"status {status}" if status > 0 else f"signal {-status}"
    message = "".join(errors).rstrip() or f"prodrome ended with {ending}. {text}".rstrip()
    raise (UsageError if status == _EXIT_USAGE else ProdromeError)(message)


def main() -> None:
    """The wheel's `prodrome` command."""
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(_BUNDLED, [str(_BUNDLED), *sys.argv[1:]])
