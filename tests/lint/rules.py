"""Rules for the whole tree of C that no compiler checks.

Each rule takes the sources, as a mapping from path to text, and yields one line for each fault.
"""

import collections
import posixpath
import re

COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.S)
INCLUDE = re.compile(r'^#include "([^"]+)"', re.M)
TAGGED_DEFINITION = re.compile(r"\b(?:struct|union|enum)\s+(\w+)\s*\{")
OTHER_THREAD_API = re.compile(
    r"<threads\.h>|\b(?:(?:thrd|mtx|cnd|tss)_\w+|call_once|once_flag|uv_once\w*"
    r"|uv_(?:thread|mutex|rwlock|cond|sem|barrier|key)_\w+)\b")
C_ALLOCATOR = re.compile(
    r"(?<![\w.>])(?:malloc|calloc|realloc|reallocarray|aligned_alloc|posix_memalign|strn?dup"
    r"|v?asprintf)(?=\s*\()")
PROGRAM_ALLOCATOR = re.compile(r"\bpw_(?:re)?allocate\b")
FUNCTION_HEAD = re.compile(r"^\w[^(;\n]*?(\w+)\(|^(\w+)\(", re.M)


def code_of(text):
    """Without comments and literals, and with every line where it was."""
    return COMMENT_OR_LITERAL.sub(lambda match: " " + "\n" * match[0].count("\n"), text)


def place(path, match):
    line = match.string.count("\n", 0, match.start()) + 1
    return f"{path}:{line}"


def without_bodies(code):
    """Each outermost pair of braces is emptied."""
    kept, depth = [], 0
    for piece in re.split(r"([{}])", code):
        depth -= piece == "}"
        if depth == 0:
            kept.append(piece)
        depth += piece == "{"
    return "".join(kept)


def defined_types(code):
    """`typedef struct name name;` only announces a type, which is defined where its body is."""
    names = set(TAGGED_DEFINITION.findall(code))
    for declaration in re.findall(r"\btypedef\b([^;]*);", without_bodies(code)):
        if not re.fullmatch(r"\s*(?:struct|union)\s+(\w+)\s+\1", declaration):
            pointer = re.match(r"[^(]*\(\s*\*\s*(\w+)\s*\)", declaration)
            names.add((pointer or re.search(r"(\w+)\s*(?:[(\[]|$)", declaration))[1])
    return names


def types(sources):
    """A type name has one meaning. A test is a program of its own, and may name its own types."""
    homes = collections.defaultdict(list)
    for path, text in sources.items():
        for name in defined_types(code_of(text)):
            if name.startswith("pw_") or not path.startswith("tests/"):
                homes[name].append(path)
    for name, paths in sorted(homes.items()):
        if len(paths) > 1:
            yield f"the type {name} is defined in {' and '.join(paths)}"


def reachable(start, edges):
    found, pending = set(), [start]
    while pending:
        new = edges.get(pending.pop(), set()) - found
        found |= new
        pending += new
    return found


def cycles(sources):
    """No files of the ward include each other in a cycle. A .c and its .h count as one."""
    edges = collections.defaultdict(set)
    for path, text in sources.items():
        if not path.startswith("server/ward/"):
            continue
        unit = posixpath.splitext(path)[0]
        for header in INCLUDE.findall(text):
            used, suffix = posixpath.splitext(header)
            if suffix == ".h" and used != unit and (
                    posixpath.dirname(used) == posixpath.dirname(unit)):
                edges[unit].add(used)
    reach = {unit: reachable(unit, edges) for unit in edges}
    groups = {tuple(sorted(other for other in others if unit in reach.get(other, ())))
              for unit, others in reach.items() if unit in others}
    for group in sorted(groups):
        names = ", ".join(map(posixpath.basename, group))
        yield f"{posixpath.dirname(group[0])}: {names} include each other"


def threads(sources):
    """The one thread API is pthreads."""
    for path, text in sources.items():
        for match in OTHER_THREAD_API.finditer(code_of(text)):
            yield f"{place(path, match)}: use pthreads, not {match[0]}"


def enclosing_function(match):
    heads = FUNCTION_HEAD.findall(match.string, 0, match.start())
    return "".join(heads[-1]) if heads else ""


def allocation(sources):
    """The policy that support/memory.h states."""
    for path, text in sources.items():
        code = code_of(text)
        if path.startswith("algorithms/") or posixpath.dirname(path) == "proto":
            for match in C_ALLOCATOR.finditer(code):
                if not enclosing_function(match).endswith("_create"):
                    yield f"{place(path, match)}: libpulseward allocates only in *_create"
            for match in PROGRAM_ALLOCATOR.finditer(code):
                yield f"{place(path, match)}: libpulseward must not end its user's program"
        elif not path.startswith(("tests/", "deploy/library/", "support/memory.c")):
            for match in C_ALLOCATOR.finditer(code):
                yield f"{place(path, match)}: use pw_allocate or pw_reallocate, not {match[0]}"


RULES = {rule.__name__: rule for rule in (types, cycles, threads, allocation)}
