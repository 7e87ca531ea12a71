"""Stream an XML file through handlers. No entity is expanded and nothing is fetched."""

from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from xml.parsers import expat

from venuemix.config import Limits
from venuemix.errors import InputError
from venuemix.records import files

Attributes = dict[str, str]
FEED_BYTES = 1 << 18


class XmlStream:
    def __init__(self, path: Path, limits: Limits) -> None:
        self.path, self._limits = path, limits
        self.root: str | None = None
        self.on_start: dict[str, Callable[[Attributes], None]] = {}
        self.on_end: dict[str, Callable[[], None]] = {}
        self.depth = 0
        self._parser = parser = expat.ParserCreate()
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def fault(self, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {problem}")

    def collect_text(self, into: list[str] | None) -> None:
        def collect(text: str) -> None:
            assert into is not None
            into.append(text)
            if len(into) > 1000:
                raise self.fault("an id runs over too many lines. Mend the file there.")

        self._parser.CharacterDataHandler = None if into is None else collect

    def _refuse_entity(self, name: str, *details: object) -> None:
        raise self.fault(f"the file uses the XML entity {name!r}, and none is expanded. Write its text out.")

    def _start(self, name: str, attributes: Attributes) -> None:
        self.depth += 1
        if self.depth == 1:
            self.root = name
        elif self.depth > self._limits.xml_depth:
            raise self.fault(f"elements nest over {self._limits.xml_depth} deep. Mend it, or raise limits.xml_depth.")
        if handler := self.on_start.get(name):
            handler(attributes)

    def _end(self, name: str) -> None:
        if handler := self.on_end.get(name):
            handler()
        self.depth -= 1

    def steps(self) -> Iterator[None]:
        """Parse the file, pausing after each piece so that the caller can pass on what it has gathered."""
        fed = 0
        blocks = files.blocks(self.path, self._limits)
        pieces = (block[at : at + FEED_BYTES] for block in blocks for at in range(0, len(block), FEED_BYTES))
        for piece in chain(pieces, [b""]):
            try:
                self._parser.Parse(piece if fed else piece.lstrip(b" \t\r\n"), not piece)
            except InputError:
                raise
            except (expat.ExpatError, LookupError, ValueError) as error:
                problem = f"the XML is cut short or damaged ({error}). Export it again, in UTF-8."
                raise self.fault(problem) from None
            fed += len(piece)
            if piece and (fed - self._parser.CurrentByteIndex) % 2**32 > self._limits.line_bytes + 2 * FEED_BYTES:
                raise self.fault(
                    f"a tag is over {self._limits.line_bytes:,} bytes. Mend it, or raise limits.line_bytes."
                )
            yield


def root_element(path: Path, limits: Limits) -> str:
    stream = XmlStream(path, limits)
    for _ in stream.steps():
        if stream.root:
            break
    return stream.root or ""
