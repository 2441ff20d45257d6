"""Reads the files that a model names, and puts what they hold in place of their names."""

from pathlib import Path
from typing import TypeVar, assert_never, cast

from pydantic import BaseModel

from specs.errors import InputError, KeyPath, Problem
from specs.files.reference import Holds, Reference
from specs.files.yaml_file import Document, refusal
from specs.formats.curve_table import read_curve
from specs.formats.line_geometry import read_geojson, read_shape
from specs.formats.railtoolkit.rolling_stock import read_stock
from specs.profiles.profile import read_profile

Model = TypeVar("Model", bound=BaseModel)


def with_references_read(model: Model, document: Document) -> Model:
    """Raises InputError. A fault is told at the key that names its file."""
    problems: list[Problem] = []

    def filled(value: object, path: KeyPath) -> object:
        if isinstance(value, Reference):
            try:
                return _read(value, Path(document.file).parent / value.file)
            except ValueError as error:
                key = next(step for step in reversed(path) if isinstance(step, str))
                problems.append(document.problem(path, f"{key}: {error}"))
        elif isinstance(value, BaseModel):
            fields = type(value).model_fields.items()
            now = {n: filled(getattr(value, n), (*path, field.alias or n)) for n, field in fields}
            read = {n: item for n, item in now.items() if item is not getattr(value, n)}
            return value.model_copy(update=read) if read else value
        elif isinstance(value, dict):
            items = {key: filled(item, (*path, key)) for key, item in value.items()}
            return value if all(items[key] is value[key] for key in value) else items
        elif isinstance(value, tuple):
            parts = tuple(filled(item, (*path, n)) for n, item in enumerate(value))
            return value if all(a is b for a, b in zip(parts, value, strict=True)) else parts
        return value

    whole = filled(model, ())
    if problems:
        raise refusal(problems)
    return cast(Model, whole)


def _read(reference: Reference, file: Path) -> object:
    """Raises ValueError; but a profile is ours, and InputError lists all its faults by line."""
    if reference.holds is Holds.PROFILE:
        if not file.is_file():
            raise ValueError(f"there is no profile file {file}; name it from the site's folder")
        return read_profile(file)
    try:
        match reference.holds:
            case Holds.GEOJSON_LINE:
                return read_geojson(file)
            case Holds.GTFS_SHAPE:
                return read_shape(file, reference.part)
            case Holds.ROLLING_STOCK:
                return read_stock(file)
            case Holds.RUN_CURVE:
                return read_curve(file)
    except InputError as error:
        raise ValueError(str(error.problems[0])) from None
    assert_never(reference.holds)
