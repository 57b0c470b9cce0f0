"""What holds the project together: the direction of imports, the public names, the pack and the catalogues."""

import ast
import string
from graphlib import TopologicalSorter

import polib
import pytest

import fieldlog
from fieldlog.records import KINDS
from fieldlog.resources import PACKAGE
from fieldlog.rules.judge import rules_on
from fieldlog.rules.pack import shipped_pack
from tools.messages import catalogues, messages

CORE = {"records", "rules", "store", "logbook"}
DOOR = {"records", "logbook"}
MAY_IMPORT = {
    "records": set(),
    "rules": {"records"},
    "store": set(),
    "instruments": {"records"},
    "logbook": CORE,
    "importers": CORE | {"instruments"},
    "reports": CORE,
    "demo": CORE | {"reports", "importers"},
    "tui": DOOR | {"reports", "importers", "instruments", "demo"},
    "tablet": DOOR | {"tui", "instruments"},
    "cli": DOOR | {"reports", "importers", "instruments", "demo", "tui", "tablet"},
}


def imported_by(layer):
    trees = (ast.parse(path.read_text("utf-8")) for path in (PACKAGE / layer).rglob("*.py"))
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.ImportFrom | ast.Import):
            yield from (f"{getattr(node, 'module', '')}.{each.name}".strip(".").split(".") for each in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    used = {name[1] for name in imported_by(layer) if name[0] == "fieldlog"}
    assert used & MAY_IMPORT.keys() <= MAY_IMPORT[layer] | {layer}


@pytest.mark.parametrize("layer", sorted(MAY_IMPORT.keys() - {"store"}))
def test_only_the_store_speaks_sql(layer):
    assert not {name[0] for name in imported_by(layer)} & {"sqlite3", "sqlalchemy", "sqlmodel", "psycopg"}


@pytest.mark.parametrize("layer", ["tui", "tablet", "cli"])
def test_front_ends_get_views_and_never_a_ledger_or_the_store(layer):
    trees = (ast.parse(path.read_text("utf-8")) for path in (PACKAGE / layer).rglob("*.py"))
    used = {node.attr for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    inner = {"ledger", "repository", "store", "intake", "snapshot", "supposing"}
    assert not {each.lstrip("_") for each in used} & inner
    assert not {name[-1] for name in imported_by(layer)} & {"Ledger", "Repository", "Store", "Intake"}


def test_no_files_import_each_other_in_a_circle():
    paths = {".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}
    graph = {}
    for name, path in paths.items():
        imports = [each for each in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(each, ast.ImportFrom)]
        graph[name] = {
            full for e in imports for full in (e.module, *(f"{e.module}.{n.name}" for n in e.names))
        } & paths.keys()
    assert list(TopologicalSorter(graph).static_order())


def test_rules_have_no_clock():
    assert not [path for path in (PACKAGE / "rules").rglob("*.py") if ".now(" in path.read_text("utf-8")]


def test_the_public_names():
    assert {getattr(fieldlog, name).__name__ for name in fieldlog.__all__} == {
        "Blocker",
        "Entry",
        "Finding",
        "InputError",
        "Logbook",
        "Requirement",
        "State",
        "Status",
        "Verdict",
    }


def test_every_rule_has_its_words_and_reads_only_fields_that_exist():
    pack = shipped_pack()
    assert all(rule.title and rule.clause and rule.text for rule in pack.rules.values())
    for rule in pack.rules.values():
        fields = {name for kind in KINDS.values() if rule in rules_on(kind, pack) for name in kind.specs()}
        assert set(rule.words("fields")) <= fields, rule.id


def placeholders(text):
    return {name for _text, name, _format, _conversion in string.Formatter().parse(text) if name}


@pytest.mark.parametrize("path", catalogues(), ids=lambda path: path.name)
def test_no_catalogue_lacks_a_message(path):
    translated = {(each.msgctxt, each.msgid): each.msgstr for each in polib.pofile(str(path)).translated_entries()}
    assert [each for each in messages() if each not in translated] == [], "run `make docs`, and translate these"
    assert [text for (_context, text), own in translated.items() if placeholders(text) != placeholders(own)] == []
