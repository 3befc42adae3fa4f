"""Reads a release's C headers with clang, and writes C that compiles only while their names hold.

The checks are made from the released text at each run, so there is no list to keep up to date.
"""

import collections
import dataclasses
import glob
import json
import re
import shutil

from release.releases import run


@dataclasses.dataclass
class Header:
    """What one header declares. A type is given as C text."""

    symbols: dict = dataclasses.field(default_factory=dict)  # each function's or variable's type
    types: dict = dataclasses.field(default_factory=dict)  # each type's fields, with their types
    constants: list = dataclasses.field(default_factory=list)
    macros: list = dataclasses.field(default_factory=list)


def clang():
    """Debian's clang-tidy brings the compiler too, but only under its versioned name."""
    found = shutil.which("clang") or max(glob.glob("/usr/bin/clang-[0-9]*"), default=None)
    assert found, "clang is not installed"
    return found


def includes(names):
    return "".join(f'#include "{name}"\n' for name in names)


def syntax_tree(source, root, flags):
    """Clang names a location's file only when it changes. Here every location has its file."""
    file = None

    def fill_in_file(node):
        nonlocal file
        if "offset" in node:
            file = node.setdefault("file", file)
        return node

    text = run(clang(), "-std=c11", "-fsyntax-only", "-Xclang", "-ast-dump=json", *flags,
               "-xc", "-", input=source, cwd=root)
    return json.loads(text, object_hook=fill_in_file)


def is_unnamed(type_text):
    return "(unnamed" in type_text or "(anonymous" in type_text


def fields(record):
    """Each field's designator and type, with those of the unnamed structs inside it."""
    found, nested = {}, {}
    for node in record.get("inner", []):
        if node["kind"] == "RecordDecl":
            nested = fields(node)
        elif node["kind"] == "FieldDecl":
            name, type_text = node.get("name"), node["type"]["qualType"]
            if name:
                found[name] = type_text
            if is_unnamed(type_text):
                path = f"{name}{'[0]' * type_text.count('[')}." if name else ""
                found.update({path + inner: text for inner, text in nested.items()})
    return found


def constants(node):
    """Those of an enum, or of the enums inside a struct."""
    if node["kind"] == "EnumConstantDecl":
        return [node["name"]]
    return [name for inner in node.get("inner", []) if "kind" in inner for name in constants(inner)]


def read_headers(root, names, flags):
    """A Header for each of the names, which are paths below root."""
    by_path = collections.defaultdict(Header)
    records = {}
    for node in syntax_tree(includes(names), root, flags)["inner"]:
        if not (file := node["loc"].get("expansionLoc", node["loc"]).get("file")):
            continue
        header = by_path[(root / file).resolve()]
        if node["kind"] in ("FunctionDecl", "VarDecl"):
            header.symbols[node["name"]] = node["type"]["qualType"]
        elif node["kind"] == "EnumDecl":
            header.constants += constants(node)
        elif node["kind"] == "RecordDecl" and node.get("completeDefinition"):
            records[node["id"]] = fields(node)
            header.constants += constants(node)
            if "name" in node:
                header.types[f"{node['tagUsed']} {node['name']}"] = records[node["id"]]
        elif node["kind"] == "TypedefDecl":
            record = node["inner"][0].get("ownedTagDecl", {}).get("id")
            header.types[node["name"]] = records.get(record, {})

    headers = {name: by_path[(root / name).resolve()] for name in names}
    for name, header in headers.items():
        # An include guard has no value, and is no part of the interface.
        header.macros = re.findall(r"^#define (\w+)[ (]", (root / name).read_text(), re.MULTILINE)
    return headers


def check(condition, subject):
    return f'_Static_assert({condition}, "{subject} is not as released");'


def has_type(expression, type_text):
    return f"__builtin_types_compatible_p(__typeof__({expression}) *, __typeof__({type_text}) *)"


def name_checks(header):
    """Every name is still there, and each function and variable has its released type."""
    lines = [check(has_type(name, text), name) for name, text in header.symbols.items()]
    for name, members in header.types.items():
        lines.append(check(f"sizeof({name} *)", name))
        lines += [check(f"sizeof &(({name} *)0)->{member}", f"{name}.{member}")
                  for member in members]
    lines += [check(f"sizeof({name})", name) for name in header.constants]
    lines += [f'#ifndef {name}\n#error "{name} is not as released"\n#endif'
              for name in header.macros]
    return "".join(f"{line}\n" for line in lines)


def layout_checks(header):
    """Each struct begins with its released fields, so an initialiser without names still holds."""
    lines = []
    for name, members in header.types.items():
        if members:
            mirror = f"struct released_{name.split()[-1]}"
            body = " ".join(f"__typeof__({text}) {member};" for member, text in members.items())
            lines.append(f"{mirror} {{ {body} }};")
            lines += [check(f"{has_type(f'(({name} *)0)->{member}', text)} && "
                            f"__builtin_offsetof({name}, {member}) == "
                            f"__builtin_offsetof({mirror}, {member})", f"{name}.{member}")
                      for member, text in members.items()]
    return "".join(f"{line}\n" for line in lines)
