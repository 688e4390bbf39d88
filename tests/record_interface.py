"""Print the interface of a checkout, for ``tests/data/release-*/interface.txt``.

Run it in that checkout: python PATH/record_interface.py
"""

import ast
from pathlib import Path


def parameters(function):
    arguments = function.args
    names = [a.arg for a in arguments.posonlyargs + arguments.args if a.arg not in ("self", "cls")]
    keywords = [argument.arg for argument in arguments.kwonlyargs]
    return f"({','.join(names + (['*', *keywords] if keywords else []))})"


def class_entries(node):
    methods = [child for child in node.body if isinstance(child, ast.FunctionDef)]
    fields = [child.target.id for child in node.body if isinstance(child, ast.AnnAssign)]
    made_by = [parameters(method) for method in methods if method.name == "__init__"]
    bases, marks = [*map(ast.unparse, node.bases)], str([*map(ast.unparse, node.decorator_list)])
    if bases == ["NamedTuple"] or ("dataclass" in marks and not bases):  # no inherited fields
        made_by.append(f"({','.join(fields)})")
    yield node.name + next(iter(made_by), "")
    for method in methods:
        decorators = " ".join(map(ast.unparse, method.decorator_list))
        called = "" if "property" in decorators else parameters(method)
        yield f"{node.name}.{method.name}{called}"


def entries(file):
    for node in ast.parse(file.read_bytes()).body:
        if isinstance(node, ast.FunctionDef):
            yield node.name + parameters(node)
        elif isinstance(node, ast.ClassDef):
            yield from class_entries(node)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names = (name for name in ast.walk(node) if isinstance(name, ast.Name))
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from (n.id for n in names if any(n in ast.walk(target) for target in targets))


if __name__ == "__main__":
    print("# A module on each line, then its public names. A function or class has its parameters.")
    for file in sorted(Path("harness").rglob("*.py")):
        if file.stem != "__main__":
            module = ".".join(file.with_suffix("").parts).removesuffix(".__init__")
            print(module, *(entry for entry in entries(file) if "._" not in f".{entry}"))
