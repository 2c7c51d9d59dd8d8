"""The program's entry: settings for a process that is ours alone."""

import gc
import os
import sys

#: Settings of glibc's `mallopt`, by their numbers: keep up to 64 MB of freed memory, take blocks of up to 16 MB from
#: it, and let all threads share it.
_MEMORY_SETTINGS = {-1: 2**26, -3: 2**24, -8: 1}


def _reuse_memory() -> None:
    """Otherwise each array of a large lot is fetched from the system anew, which takes a tenth of the time."""
    import ctypes

    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for setting, value in _MEMORY_SETTINGS.items():
            mallopt(setting, value)


def prepare_process() -> None:
    """Make the settings that must come before any library is imported."""
    # Importing makes a great many objects and no garbage; looking through them costs a fifth of a short command.
    gc.set_threshold(400_000)
    # Looking for plugins reads every installed package's metadata.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Our matrices are tiny, and the idle threads of numpy's linear algebra would keep the other cores busy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def run() -> None:
    prepare_process()
    from springqc.base.cores import allow_forking
    from springqc.cli import main

    if sys.argv[1:2] == ["check"]:
        allow_forking()
    if sys.argv[1:2] in (["check"], ["serve"]):
        _reuse_memory()
    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
