"""Finds entries by what a list shows of them, in either language: their kind, their choices' words, their verdict."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC
from functools import cache
from itertools import islice
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import LANGUAGES, _, language, speaking
from fieldlog.logbook.reading.listing import day_span, zone_topics
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.reading.words import lacking_until
from fieldlog.records import KINDS, AnyEntry, Record, summary
from fieldlog.records.names import key
from fieldlog.records.spaces import SHARED, InZone, topic_heads
from fieldlog.records.specs import Choice, Flag, Listed
from fieldlog.rules.findings import Verdict, verdict_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Pack
from fieldlog.store import queries
from fieldlog.store.file import LAST

_PAGE = 500  # entries that are judged at a time


class Search(NamedTuple):
    kinds: Sequence[str] = ()
    words: str = ""
    space: str | None = None
    block: str | None = None  # "" asks for what was logged for the space as a whole
    day: object = None
    verdict: Verdict | None = None
    corrections: bool = False  # only those, and voidings
    superseded: bool = False

    @property
    def takes_superseded(self) -> bool:
        return self.superseded or self.corrections


def _shown_for(kind: type[Record], pack: Pack) -> Iterator[tuple[str, str]]:
    """Words that stand for something stored, each with a piece of the body that holds it."""
    brief = kind.brief.split()
    yield from ((words, "") for words in (kind.kind, _(kind.heading)))
    for name, spec in kind.specs().items():
        if isinstance(spec, Choice | Listed):
            options = spec.options if isinstance(spec, Choice) else pack.listed(spec.table)
            yield from ((spec.show(each, UTC), f'"{name}":"{each}"') for each in options)
        if name in brief or f"{name}:" in brief:
            label = _(spec.label) if isinstance(spec, Flag) or name not in brief else ""
            yield f"{label} {spec.unit_in({})}", f'"{name}":' + "true" * isinstance(spec, Flag)


@cache
def _vocabulary(pack: Pack, code: str) -> list[tuple[str, str, str]]:
    with speaking(code):
        return [(key(words), name, piece) for name, kind in KINDS.items() for words, piece in _shown_for(kind, pack)]


def _term(repository: Repository, word: str) -> queries.Term:
    wanted, codes = key(word), (language(),) if word.isascii() else LANGUAGES
    shown = (each for code in {"en", *codes} for each in _vocabulary(repository.base_pack, code))
    pieces: set[tuple[str | None, str]] = {(kind, piece) for words, kind, piece in shown if wanted in words}
    for kind in (name for name, each in KINDS.items() if each.set_up and each.named_by):  # a name that was changed
        renamed = (origin for origin, name in repository.renamed(kind).items() if wanted in key(name))
        pieces.update((None, origin) for origin in renamed)
    return queries.Term(word, sorted(pieces, key=str)[:300])


def _verdict_named(word: str) -> Verdict | None:
    for code in ("en",) if word.isascii() else LANGUAGES:
        with speaking(code):
            if found := next((each for each in Verdict if key(each.label[2:]) == key(word)), None):
                return found
    return None


def _shared_topics(repository: Repository, own: list[str], block: str | None) -> Iterator[str]:
    heads = {head for each in own for head in topic_heads(each)}
    for kind in (name for name, each in KINDS.items() if "also_spaces" in each.specs()):
        for topic in repository.topics(kind, SHARED):
            if heads.intersection(topic_heads(topic)) and (block is None or topic.partition("/")[2] == key(block)):
                yield topic


def _filter(repository: Repository, wanted: Search, words: Sequence[str]) -> queries.Filter:
    kinds, (space, block) = wanted.kinds, (wanted.space, wanted.block)
    start, end = day_span(repository, wanted.day) if wanted.day else (None, None)
    if block and not space:
        raise InputError(fields={"space": _("is required")})
    own = zone_topics(repository, space, block) if space else []
    topics = [(each, each + LAST if block is None else each) for each in own]
    topics += ((each, each) for each in (_shared_topics(repository, own, block) if space else ()))
    if space and not kinds:
        kinds = [name for name, kind in KINDS.items() if issubclass(kind, InZone)]
    terms = [_term(repository, each) for each in words]
    since = max((lacking_until(repository.store, each.word) for each in terms if not each.stands_for), default=0)
    return queries.Filter(kinds, topics, terms, start, end, wanted.takes_superseded, wanted.corrections, since)


def find_entries(
    repository: Repository, wanted: Search, limit: int | None = 100, offset: int = 0, stop: Callable[[], bool] = bool
) -> list[AnyEntry]:
    """A page of entries, the newest first. A search by verdict judges as it goes, and gives up once told to `stop`."""
    words = wanted.words.encode("utf-8", "replace").decode().split()
    named = {word: verdict for word in words if (verdict := _verdict_named(word))}
    found = _filter(repository, wanted, [each for each in words if each not in named])
    if not named and not wanted.verdict:
        return repository.decoded(queries.newest(repository.store, repository.mark, found, limit, offset))

    def judged() -> Iterator[AnyEntry]:
        for rows in queries.pages(repository.store, repository.mark, found, _PAGE):
            if stop():
                return
            ledger = Ledger(repository)
            for entry in repository.decoded(rows):
                stands = not wanted.takes_superseded or repository.stands(entry)
                own = verdict_of(judge(ledger, entry)) if stands else None
                said = key(f"{summary(entry.record, ledger.zone)} {entry.record.note or ''}") if named else ""
                if wanted.verdict in (None, own) and all(own == each or key(e) in said for e, each in named.items()):
                    yield entry
            repository.trim()

    return list(islice(judged(), offset, limit and offset + limit))
