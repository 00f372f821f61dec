"""List what the installed kbread offers its users, a line for each name."""

import dataclasses
import inspect
import typing
from enum import Enum

import typer
from kbread import flows, pipeline
from kbread.cli.main import build_app
from kbread.cli.review import pages
from kbread.cli.review.guard import Guard
from kbread.kb.store import Store
from kbread.pipeline.running.manifest import Manifest
from pydantic import BaseModel

VIEWS = "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'documented'"


def public_names(store):
    return sorted({*python_names(), *commands(), *manifest_keys("manifest", Manifest), *store_names(store)})


def python_names():
    for prefix, package in (("pipeline", pipeline), ("flows", flows)):
        for name in package.__all__:
            yield f"{prefix}.{name}"
            thing = getattr(package, name)
            yield from (members if inspect.isclass(thing) else signature)(f"{prefix}.{name}", thing, ())
    yield from (f"pipeline.KbreadError.{field}" for field in vars(pipeline.KbreadError("")))


def signature(path, function, within):
    parameters = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    yield f"{path} requires ({', '.join(one.name for one in parameters if one.default is one.empty)})"
    for place, one in enumerate(parameters):
        yield f"{path}({one.name}=)"
        if one.kind == one.POSITIONAL_OR_KEYWORD:
            yield f"{path}({one.name}) at {place}"
    yield from fields(f"{path}()", hints(function).get("return"), within)


def fields(path, hint, within):
    """Name each field by the way to it from a public function, since the classes' names are internal."""
    for part in typing.get_args(hint):
        yield from fields(path, part, within)
    is_ours = inspect.isclass(hint) and hint.__module__.startswith("kbread.")
    if is_ours and hint not in within and hint.__name__ not in pipeline.__all__:
        yield from members(path, hint, within)


def members(path, kind, within):
    within = (*within, kind)
    found = hints(kind) if dataclasses.is_dataclass(kind) or hasattr(kind, "_fields") else {}
    found |= {
        name: hints(one.fget).get("return") for name, one in vars(kind).items() if type(one) is property
    }
    for name, hint in found.items():
        if not name.startswith("_"):
            yield f"{path}.{name}"
            yield from fields(f"{path}.{name}", hint, within)
    if kind.__name__ in pipeline.__all__:
        for name, method in vars(kind).items():
            if inspect.isfunction(method) and not name.startswith("_"):
                yield from signature(f"{path}.{name}", method, within)


def hints(thing):
    unimported = {}  # the names that are imported for type checking alone
    while True:
        try:
            return typing.get_type_hints(thing, localns=unimported or None)
        except NameError as error:
            unimported[error.name] = Anything


class _AnyAttribute(type):
    def __getattr__(cls, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return cls


class Anything(metaclass=_AnyAttribute):
    pass


def commands():
    app = typer.main.get_command(build_app())
    for path, command in [("kbread", app), *((f"kbread {name}", one) for name, one in app.commands.items())]:
        yield path
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        yield from (f"{path} argument {place}" for place in range(len(arguments)))
        for option in (one for one in command.params if one not in arguments):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"{path} {flag}"
                yield from (
                    f"{path} {flag} {choice}" for choice in choices(option.type_descriptor.annotation)
                )


def choices(hint):
    if inspect.isclass(hint) and issubclass(hint, Enum):
        yield from (choice.value for choice in hint)
    for part in typing.get_args(hint):
        yield from [part] if isinstance(part, str) else choices(part)


def manifest_keys(path, hint):
    for part in typing.get_args(hint):
        yield from manifest_keys(path, part)
    if inspect.isclass(hint) and issubclass(hint, BaseModel):
        for name, field in hint.model_fields.items():
            yield f"{path}.{name}"
            yield from manifest_keys(f"{path}.{name}", field.annotation)


def store_names(store):
    for route in pages.build_app(Store(store), Guard("localhost", None)).routes:
        yield from (f"route {method} {route.path}" for method in getattr(route, "methods", None) or ["GET"])
    with Store(store).reading() as db:
        yield from (f"view {view}.{column}" for view, column in db.execute(VIEWS).fetchall())
    yield from (f"pipeline.status() has {key}" for key in pipeline.status(store=store))
    yield from (f"pipeline.beliefs() has {name}" for name in pipeline.beliefs(store=store).column_names)
