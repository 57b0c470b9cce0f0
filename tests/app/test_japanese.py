"""Japanese on the screen: where a line may break, and that no wide character is cut."""

import pytest
from rich.console import Console
from rich.text import Text

from driving import driving
from fieldlog.i18n import set_language
from fieldlog.terminal import wrap_japanese


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("湿度は 85 % 未満であること。", ["湿度は 85 % 未", "満であること。"]),
        ("鋼材温度の測定。次へ", ["鋼材温度の測", "定。次へ"]),
        ("全面塗装はスプレーで", ["全面塗装は", "スプレーで"]),
        ("鋼材温度の値（℃）", ["鋼材温度の値", "（℃）"]),
        ("Steel (dry), 3.5 °C above", ["Steel (dry),", "3.5 °C above"]),
        ("Dry air to 74 %.", ["Dry air to", "74 %."]),
    ],
)
def test_japanese_fills_its_lines_and_keeps_stops_brackets_and_loanwords_whole(text, lines):
    wrap_japanese()
    assert [each.plain.rstrip() for each in Text(text).wrap(Console(), 14)] == lines


@pytest.mark.parametrize("name", ["Sato", "Tanaka", "佐藤健", "Anna Ito"])
async def test_a_toast_over_the_writers_name_loses_no_wide_character(boat, name):
    async with driving(boat.path, by=name) as user:
        user.app.tell("保存済み × 不合格")
        await user.sees("保存済み × 不合格")


async def test_the_board_shows_its_last_column_at_80_columns(bulker):
    set_language("ja")
    async with driving(bulker.path) as user:
        await user.keys("t")
        await user.sees("最終", "検査")
