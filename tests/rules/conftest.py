import pytest

from boats import FRP, mould_a_boat
from ships import STEEL, Zone, equip_a_yard, owed, start


@pytest.fixture
def bare(tmp_path):
    """A tank of 200 m² with no work done in it."""
    with start(tmp_path / "a.fieldlog", STEEL) as book, book.together():
        equip_a_yard(book)
        yield Zone(book)


@pytest.fixture
def tank(bare):
    bare.finish(2)
    assert owed(bare.book) == ""
    return bare


@pytest.fixture
def hull(tmp_path):
    with start(tmp_path / "a.fieldlog", FRP) as book:
        with book.together():
            mould_a_boat(book)
        yield book
