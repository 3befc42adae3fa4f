"""Each rule finds its fault, and lets the nearest sound code pass."""

import pytest

from lint.rules import RULES

CREATE = "pw_a *pw_a_create(void)\n{\n    return calloc(1, 8);\n}\n"


def in_ward(includes):
    return {f"server/ward/{name}": "".join(f'#include "server/ward/{each}.h"\n'
                                           for each in headers.split())
            for name, headers in includes.items()}


@pytest.mark.parametrize("rule, sources, fault", [
    ("types", {"a/x.h": "typedef struct { struct { int i; } j; } run;",
               "b/y.c": "typedef void (*run)(int (*each)(void));"}, "run"),
    ("types", {"a/x.h": "typedef int run[3];", "b/y.c": "struct run { int i; };"}, "run"),
    ("types", {"a/x.h": "typedef struct run run;", "a/x.c": "struct run { int i; };"}, None),
    ("cycles", in_ward({"x.c": "y", "y.h": "z", "z.c": "x", "w.c": "x"}), "ward: x, y, z include"),
    ("cycles", in_ward({"x.c": "x y", "y.c": "y"}), None),
    ("threads", {"a/x.c": "/* a\n */ uv_mutex_t lock;"}, "a/x.c:2"),
    ("threads", {"a/x.c": "pthread_cond_t wake; /* not cnd_t */"}, None),
    ("allocation", {"server/x.c": CREATE}, "not calloc"),
    ("allocation", {"algorithms/x.c": CREATE}, None),
    ("allocation", {"algorithms/x.c": CREATE.replace("create", "push")}, "only in"),
    ("allocation", {"algorithms/x.c": CREATE.replace("calloc", "pw_allocate")}, "must not end"),
])
def test_rule(rule, sources, fault):
    faults = list(RULES[rule](sources))
    assert [fault in each for each in faults] == ([True] if fault else [])
