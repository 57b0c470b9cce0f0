"""A day of buckets, from the part board to a finished lay-up."""

from decimal import Decimal

import pytest

from boats import FRP, HULL, PLIES, stock
from driving import driving
from ships import start


@pytest.fixture
def shop(tmp_path):
    with start(tmp_path / "a.fieldlog", FRP) as book:
        stock(book)
        book.add("schedule", part="Hull", members=HULL, plies=f"{PLIES} / M450", area=10, drawing="L-1")
        book.add("shop", place="Bay", air_temp=20, rh=70)
        yield book


async def begin(user, **fields):
    await user.keys("p")
    await user.sees(f"Hull: {PLIES}, 10 m²")
    await user.keys("enter")
    await user.sees("Start a lay-up")
    user.app.screen.put_all({"resin": "R", "bucket": "6", "place": "Bay", "glass": "M, W"} | fields)
    await user.sees("5 × 5.6 kg")  # 26.8 kg and 5 %
    await user.keys("ctrl+s")
    await user.sees("Buckets: 0")


async def test_five_buckets_take_their_weights_and_two_keys_each(shop):
    weights = [("5.6", "84"), ("5.5", "82"), ("5.7", "86"), ("5.6", "85"), ("4.9", "74")]
    async with driving(shop.path) as user:
        await begin(user)
        keys = [key for kg, grams in weights for key in (*kg, "enter", *grams, "enter")] + ["f9", "enter"]
        await user.keys(*keys)
        await user.sees("Glass content 35.2 %", "read the climate of Bay")  # 14.8 ÷ (14.8 + 27.3)
    assert len(keys) == sum(len(kg + grams) for kg, grams in weights) + 2 * 5 + 2 == 37
    assert [(str(e.record.resin_kg), str(e.record.hardener_g)) for e in shop.entries("mix")] == weights
    (layup,) = shop.entries("layup")
    assert (layup.record.plies, layup.record.lots, layup.record.resin_kg) == (PLIES, ("M", "W"), Decimal("27.3"))
    assert layup.record.until


async def test_nothing_planned_is_logged_until_it_is_confirmed(shop):
    async with driving(shop.path) as user:
        await begin(user)
        await user.sees("aim for 5.6", "aim for 84")
        await user.keys("enter", "enter")
        assert shop.entries("mix") == []
        await user.keys("f5")
        await user.sees("Buckets: 1, 5.6 kg")
        await user.keys("4")
        await user.sees("aim for 60")
        await user.keys("f5")
        await user.sees("Buckets: 2, 9.6 kg")
    assert [each.record.hardener_g for each in shop.entries("mix")] == [84, 60]


async def test_a_failed_bucket_shows_at_once_and_can_be_binned(shop):
    async with driving(shop.path) as user:
        await begin(user)
        await user.type("5", "150")
        await user.sees("FAIL Buckets: 1", "3 % of the resin")
        await user.tap("Resin mix")
        await user.tap("Bin it")
        await user.tap("Wrong ratio")
        await user.sees("Buckets: 0")
        assert "FAIL Buckets" not in " ".join(user.text.split())
    assert shop.entries("mix")[0].record.discarded


async def test_hardener_by_volume(shop):
    shop.add("lot", code="H", material="hardener", density=1.2)
    async with driving(shop.path) as user:
        await begin(user, by_volume="yes", lots="H")
        await user.keys("f5")
        await user.sees("Buckets: 1")
    assert shop.entries("mix")[0].fields.keys() & {"hardener_g", "hardener_ml"} == {"hardener_ml"}
    assert shop.entries("mix")[0].record.hardener_ml == 70  # 84 g ÷ 1.2


async def test_an_open_layup_is_taken_up_again_from_home(shop):
    layup = shop.add("layup", part="Hull", place="Bay", plies=PLIES, area=10)
    shop.add("mix", layup=layup.id, resin="R", resin_kg=5, hardener_g=75)
    async with driving(shop.path) as user:
        await user.tap("begun")
        await user.sees("Buckets: 1, 5 kg")
        await user.type("6", "90")
        await user.sees("Buckets: 2, 11 kg")


async def test_the_part_board_shows_plies_and_thickness_and_opens_what_is_due(shop):
    shop.add("layup", part="Hull", place="Bay", plies=PLIES, area=10, until="now")
    async with driving(shop.path) as user:
        await user.keys("t")
        await user.sees("Part board", "3/4 2.8/3.9", "Strength")
        await user.keys("enter")
        await user.sees("3 of its 4 plies are laid. Next: M450")
        await user.keys("p")
        await user.sees("Start a lay-up")
        assert user.app.screen.texts["plies"] == "M450"


async def test_a_picker_takes_several_in_one_visit(shop):
    async with driving(shop.path) as user:
        user.app.open_form("layup")
        await user.sees("Glass and core lots")
        user.app.screen.set_focus(user.app.screen.fields["lots"])
        await user.keys("f2")
        for each in ("M · mat", "R · resin", "W · roving", "R · resin"):
            await user.tap(each)
        await user.sees("OK (2)")
        await user.keys("ctrl+s")
        await user.until(lambda: getattr(user.app.screen, "texts", {}).get("lots") == "M, W")
