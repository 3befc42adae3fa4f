"""A wall clock that a test can set wrong, through libfaketime."""

import glob


def faked_clock(path):
    """The environment for a process whose wall clock is as wrong as the file says."""
    return {"LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0],
            "FAKETIME_TIMESTAMP_FILE": str(path), "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1"}


def set_clock(path, offset):
    """The offset is as "-20" for seconds, or "+365d"."""
    path.with_suffix(".new").write_text(offset)
    path.with_suffix(".new").replace(path)
