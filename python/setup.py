"""Tags the wheel for one kind of machine, since it holds a shared object, and for any Python 3."""

import sysconfig

from setuptools import setup

setup(options={"bdist_wheel": {"plat_name": sysconfig.get_platform()}})
