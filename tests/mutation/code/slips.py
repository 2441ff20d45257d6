"""Every module that differs from a given one by one slip, and how to put one in its place."""

import ast
import inspect
import sys
from collections import Counter
from copy import copy
from dataclasses import dataclass
from importlib import import_module
from types import CodeType

from tests.support.needs import ROOT


def _both_ways(*pairs):
    return dict(pairs) | {b: a for a, b in pairs}


_NAMES = _both_ways(("all_of", "any_of"), ("all", "any"), ("min", "max"), ("ALWAYS", "NEVER"))
_KEYS = _both_ways(("entry", "exit"), ("come", "go")) | {"settled_zero": "zero"}
_OPERATORS = _both_ways(
    *((ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.Eq, ast.NotEq), (ast.Is, ast.IsNot)),
    *((ast.In, ast.NotIn), (ast.Lt, ast.LtE), (ast.Gt, ast.GtE)),
)
_WRAPPERS = ("was", "rose")
# Types, messages and the like decide nothing.
_UNSEEN_FIELDS = ("annotation", "returns", "decorator_list", "bases", "args")
_UNSEEN = (ast.Raise, ast.Assert, ast.JoinedStr)


@dataclass(frozen=True)
class Slip:
    file: str
    scope: str
    """A function's qualified name, or a constant's."""
    change: str
    line: int
    top: ast.stmt
    """The module's statement that holds it, as changed."""

    @property
    def key(self):
        """It holds no line number, so it outlasts edits elsewhere."""
        return f"{self.file} {self.scope}: {self.change}"

    def plant(self):
        """For good, so only in a fork. Modules that have imported the function get it too."""
        module = import_module(
            self.file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        )
        tree = ast.fix_missing_locations(ast.Module([self.top], []))
        code = compile(tree, module.__file__, "exec")
        if isinstance(self.top, ast.Assign):
            old = getattr(module, self.scope)
            exec(code, vars(module))
            for other in [m for m in sys.modules.values() if vars(m).get(self.scope) is old]:
                setattr(other, self.scope, getattr(module, self.scope))
            return
        found = module
        for name in self.scope.split("."):
            code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
            found = vars(found)[name]
        for wrapped in ("fget", "func", "__func__"):
            found = getattr(found, wrapped, found)
        inspect.unwrap(found).__code__ = code


def slips_of(file):
    for top in ast.parse((ROOT / file).read_text(encoding="utf-8")).body:
        for scope, part, rebuilt in _scopes(top):
            seen = Counter()
            for old, new, changed in _changes(part):
                change = f"{_said(old)} => {_said(new)}"
                seen[change] += 1
                change += f" ({seen[change]})" * (seen[change] > 1)
                yield Slip(file, scope, change, old.lineno, rebuilt(changed))


def _scopes(top):
    match top:
        case ast.FunctionDef(name):
            yield name, top, lambda changed: changed
        case ast.Assign([ast.Name(name)]) if name.isupper():
            yield name, top, lambda changed: changed
        case ast.ClassDef(name):
            for method in (one for one in top.body if isinstance(one, ast.FunctionDef)):
                yield f"{name}.{method.name}", method, lambda changed: _with(top, body=[changed])


def _changes(node):
    """Each part that can be changed, what takes its place, and this node with that done."""
    if isinstance(node, _UNSEEN):
        return
    for new in _instead_of(node):
        yield node, new, new
    for field, value in ast.iter_fields(node):
        if field in _UNSEEN_FIELDS and not isinstance(node, ast.Call):
            continue
        listed = value if isinstance(value, list) else [value]
        for place, child in enumerate(listed):
            for old, new, changed in _child_changes(field, child):
                put = [*listed[:place], changed, *listed[place + 1 :]]
                yield old, new, _with(node, **{field: put if listed is value else changed})


def _child_changes(field, child):
    if field in ("test", "ifs"):
        for value in (True, False) if field == "test" else (True,):
            yield child, ast.Constant(value), ast.Constant(value)
    if isinstance(child, ast.AST) and getattr(child, "arg", None) != "strict":
        yield from _changes(child)


def _instead_of(node):
    match node:
        case ast.BinOp(right=ast.Constant(None)):
            pass  # A type.
        case ast.Expr(ast.Call(ast.Attribute(ast.Call(ast.Name("super"))))):
            pass  # Code that has lost its `super` cannot take the place of code that has one.
        case ast.BinOp(left, ast.BitAnd() | ast.BitOr(), right):
            yield from (left, right)
        case ast.BinOp(op=op) if type(op) in _OPERATORS:
            yield _with(node, op=_OPERATORS[type(op)]())
        case ast.Compare(ops=[op]):
            yield _with(node, ops=[_OPERATORS[type(op)]()])
        case ast.BoolOp(values=values):
            for rest in _less_one(values):
                yield _with(node, values=rest) if rest[1:] else rest[0]
        case ast.UnaryOp(ast.Not() | ast.Invert(), operand):
            yield operand
        case ast.Call(ast.Name(name), [argument]) if name in _WRAPPERS:
            yield argument
        case ast.Name(name, ast.Load()) if name in _NAMES:
            yield _with(node, id=_NAMES[name])
        case ast.Attribute(attr=key, ctx=ast.Load()) if key in _KEYS:
            yield _with(node, attr=_KEYS[key])
        case ast.Attribute(attr="one", ctx=ast.Load()):  # Unknown is read as 1.
            yield ast.UnaryOp(ast.Invert(), _with(node, attr="zero"))
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value) | float(value)):
            yield ast.Constant(value + 1)
        case ast.Tuple(parts, ast.Load()) | ast.List(parts, ast.Load()):
            if any(isinstance(part, ast.Starred) for part in parts) and parts[1:]:
                yield from (_with(node, elts=rest) for rest in _less_one(parts))
        case ast.Expr(ast.Call()) | ast.AugAssign() | ast.Delete() | ast.Continue():
            yield ast.Pass()
        case ast.Assign([ast.Subscript()]):
            yield ast.Pass()
        case ast.Expr(ast.Yield() | ast.YieldFrom()):
            yield ast.Expr(ast.YieldFrom(ast.Tuple([], ast.Load())))


def _less_one(parts):
    return ([*parts[:place], *parts[place + 1 :]] for place in range(len(parts)))


def _with(node, **fields):
    changed = copy(node)
    vars(changed).update(fields)
    return changed


def _said(node):
    return " ".join(ast.unparse(node).split())
