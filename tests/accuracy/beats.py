"""Reference beats, and how well ours match them."""

import pathlib

import numpy as np

TOLERANCE_S = 0.15

# WFDB's annotation codes for every kind of beat, and for those that are not annotations at all.
BEAT_CODES = {*range(1, 14), 25, 30, 34, 35, 38, 41}
FLUTTER_START, FLUTTER_END, SKIP, FIRST_MODIFIER, TEXT = 32, 33, 59, 60, 63


def read_annotations(path: pathlib.Path) -> list[tuple[int, int, str]]:
    """The sample, code and text of each annotation in a WFDB annotation file."""
    words = iter(np.fromfile(path, "<u2").tolist())
    annotations = []
    sample = 0
    for word in words:
        code, value = word >> 10, word & 0x3FF
        if code == SKIP:
            sample += int(np.uint32(next(words) << 16 | next(words)).astype(np.int32))
        elif code == TEXT:
            text = np.array([next(words) for _ in range((value + 1) // 2)], "<u2").tobytes()
            annotations[-1] = (*annotations[-1][:2], text[:value].rstrip(b"\0").decode("latin-1"))
        elif code < FIRST_MODIFIER:
            sample += value
            annotations.append((sample, code, ""))
    return annotations


def count_matches(reference_s: np.ndarray, ours_s: np.ndarray) -> int:
    """How many beats can be paired, one to one, within the tolerance."""
    matches = i = j = 0
    while i < len(reference_s) and j < len(ours_s):
        lead_s = ours_s[j] - reference_s[i]
        matches += abs(lead_s) <= TOLERANCE_S
        i += lead_s >= -TOLERANCE_S
        j += lead_s <= TOLERANCE_S
    return int(matches)
