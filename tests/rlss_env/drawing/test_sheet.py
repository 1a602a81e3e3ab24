import numpy as np
import pytest

from rlss_env._drawing.colours import PAPER
from rlss_env._drawing.plan import draw_plan
from rlss_env._drawing.sheet import MAX_TILES, draw_sheet
from substructures._files import InputError


@pytest.mark.parametrize(("count", "columns", "rows"), [(1, 1, 1), (2, 2, 1), (5, 3, 2), (20, 5, 4), (24, 6, 4)])
def test_tiles_make_a_landscape_grid(bedroom, count, columns, rows):
    assert draw_sheet([("a", [bedroom])] * count, tile=64).shape == (64 * rows, 64 * columns, 3)


def test_tiles_run_row_by_row(bedroom):
    sheet = draw_sheet([(str(number), [bedroom]) for number in range(5)], tile=100)
    assert np.array_equal(sheet[101:, 1:100], draw_plan(bedroom, size=100, title="3")[1:, 1:])
    assert (sheet[101:, 201:] == PAPER).all()


def test_long_titles_keep_within_the_tile_and_keep_their_ends(bedroom):
    one, other = (draw_sheet([("long name " * 9 + end, [bedroom])], tile=160) for end in "12")
    assert (one[:, :5] == PAPER).all() and (one[:, -5:] == PAPER).all()
    assert not np.array_equal(one, other)


@pytest.mark.parametrize(
    "title", ["a\0b", "a\nb\x1b[31m", "寝室 спальня 🛏", "\udcff", "\u0301", "x" * 100_000], ids=len
)
def test_any_title_is_one_line_above_the_plan(bedroom, title):
    odd, plain = (draw_sheet([(text, [bedroom])], tile=160) for text in (title, "plain"))
    assert np.array_equal(odd[20:], plain[20:])


def test_too_many_tiles_or_none_are_refused(bedroom):
    with pytest.raises(InputError, match=f"at most {MAX_TILES} .* several sheets"):
        draw_sheet([("a", [bedroom])] * (MAX_TILES + 1))
    with pytest.raises(InputError, match="at most 4 plans of 4096 pixels"):
        draw_sheet([("a", [bedroom])] * 5, tile=4096)
    with pytest.raises(InputError, match="no plans"):
        draw_sheet([])
