"""The `rngbattery` command, which is the Rust program itself."""

import contextlib
import os
import signal
import sys

from . import _native


def _start_as_rust_does() -> None:
    """Undoes Python's handling of signals, and keeps files off the descriptors of closed standard streams."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    with contextlib.suppress(OSError):
        while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
            os.set_inheritable(descriptor, True)
        os.close(descriptor)


def main() -> int:
    """Runs the command line, and returns its exit code."""
    _start_as_rust_does()
    return _native.command(["rngbattery", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
