"""Stream N-Triples, N-Quads, Turtle, TriG and RDF/XML. Nothing that a file refers to is ever fetched."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, parse

from ..errors import KbreadError
from ..files import check_xml, open_utf8
from ..iris import from_iri
from .owl import Interpreter
from .source import Source

_BASE = "file:///"  # for relative IRIs; not the file's own path, so that ids survive a move
_BATCH_LINES = 2000
_RANDOM_LABEL = re.compile("[0-9a-f]{20,32}")


def load_ntriples(source: Source) -> None:
    _interpret(source, parse_lines(source, source.lines()))


def load_turtle(source: Source) -> None:
    _interpret(source, _parse_turtle(source))


def load_rdfxml(source: Source) -> None:
    _interpret(source, _parse_xml(source))


def parse_lines(source: Source, lines: Iterable[tuple[int, str]]) -> Iterator[Quad]:
    """Parse a triple a line. Bad lines are rejected and comments are filtered."""
    lines = iter(lines)
    while batch := list(islice(lines, _BATCH_LINES)):
        try:
            quads = list(parse("\n".join(text for _, text in batch), RdfFormat.N_QUADS, lenient=True))
        except (SyntaxError, MemoryError):
            quads = []
        if len(quads) == len(batch):
            yield from quads
            continue
        for number, text in batch:
            yield from _parse_line(source, number, text)


def _parse_line(source: Source, number: int, text: str) -> list[Quad]:
    try:
        try:
            quads = list(parse(text, RdfFormat.N_QUADS, lenient=True))
        except SyntaxError:
            quads = list(parse(text, RdfFormat.TURTLE, lenient=True))
    except (SyntaxError, MemoryError) as error:
        hint = "; if the file is Turtle, use --format turtle" if text.rstrip().endswith((";", ",")) else ""
        source.reject(number, f"not a triple ({_cause(error)}){hint}", text)
        return []
    if not quads:
        source.tally.filter("comment")
    return quads


def _parse_turtle(source: Source) -> Iterator[Quad]:
    with open_utf8(source.path, encoding=source.options.encoding) as stream:
        quads = parse(stream, RdfFormat.TRIG, base_iri=_BASE, lenient=True)
        rejected_line = None
        while True:
            try:
                yield from quads
                return
            except MemoryError as error:
                raise KbreadError(_cause(error), file=source.path, cure="Shorten the term.") from error
            except SyntaxError as error:  # the parser goes on from the next statement
                if "unexpected end" in error.msg.lower():
                    cause, cure = "the file is truncated in mid-statement", "Download or copy it again."
                    raise KbreadError(cause, file=source.path, line=error.lineno, cure=cure) from error
                if error.lineno != rejected_line:
                    source.reject(rejected_line := error.lineno, f"not valid Turtle ({_cause(error)})")


def _parse_xml(source: Source) -> Iterator[Quad]:
    check_xml(source.path, encoding=source.options.encoding)
    with open_utf8(source.path, encoding=source.options.encoding) as stream:
        if declaration := re.match(rb"\s*<\?xml[^>]*\?>", stream.peek(200)):
            stream.read(declaration.end())  # the encoding that it names no longer holds
        try:
            yield from parse(stream, RdfFormat.RDF_XML, base_iri=_BASE, lenient=True)
        except SyntaxError as error:
            cause, cure = f"not valid RDF/XML ({_cause(error)})", "Save it as RDF/XML or Turtle."
            raise KbreadError(cause, file=source.path, line=error.lineno, cure=cure) from error


def _cause(error: SyntaxError | MemoryError) -> str:
    return re.sub(r"^Parser error [^:]*: ", "", error.args[0])[:200]


def _interpret(source: Source, quads: Iterable[Quad]) -> None:
    interpreter = Interpreter(source.out, source.options)
    anonymous: dict[str, str] = {}

    def id_of(node: NamedNode | BlankNode) -> str:
        if type(node) is NamedNode:
            return from_iri(node.value)
        label = node.value
        if _RANDOM_LABEL.fullmatch(label):  # the parser labels `[]` at random
            label = anonymous.setdefault(label, f"anonymous{len(anonymous)}")
        return f"_:{source.digest[:8]}-{label}"

    for quad in quads:
        subject, object_ = quad.subject, quad.object
        if isinstance(subject, NamedNode | BlankNode) and isinstance(
            object_, NamedNode | BlankNode | Literal
        ):
            term = object_ if isinstance(object_, Literal) else id_of(object_)
            source.settle(interpreter.state(id_of(subject), from_iri(quad.predicate.value), term))
        else:
            source.tally.filter("a triple about a triple")
    interpreter.finish()
