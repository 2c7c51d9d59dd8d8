"""The launcher's entry. The Start menu runs it with pythonw, which has no console."""

import sys

from springqc.__main__ import prepare_process
from springqc.launcher.actions import main

if __name__ == "__main__":
    prepare_process()
    sys.exit(main())
