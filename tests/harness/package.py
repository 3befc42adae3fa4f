"""The Python package, from where the build lays it out."""

import importlib
import sys

from harness import BUILD

sys.path.insert(0, str(BUILD / "python"))
package = importlib.import_module("pulseward")
