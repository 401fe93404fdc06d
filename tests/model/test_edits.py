from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st
from samples import PAPER, TWO

from sadispatch_gui import Generator, Settings
from sadispatch_gui.model.edits import Arrange, Newcomer, Run, SetLossCells

SYSTEM = replace(
    PAPER,
    losses=replace(PAPER.losses, b=((1, 2, 3), (4, 5, 6), (7, 8, 9)), b0=(10, 11, 12)),
    solver=Settings(start_mw=(20, 21, 22)),
)


@given(st.lists(st.sampled_from([0, 1, 2, Newcomer(Generator("New"))]), max_size=6))
def test_b_stays_in_step_and_undo_is_exact(sources):
    arranged, undo = Arrange(sources).apply(SYSTEM)
    for i, a in enumerate(sources):
        assert arranged.losses.b0[i] == (10 + a if isinstance(a, int) else 0)
        assert arranged.solver.start_mw[i] == (20 + a if isinstance(a, int) else 0)
        for j, b in enumerate(sources):
            kept = isinstance(a, int) and isinstance(b, int)
            assert arranged.losses.b[i][j] == (SYSTEM.losses.b[a][b] if kept else 0)
    restored, redo = undo.apply(arranged)
    assert restored == SYSTEM
    assert redo.apply(restored)[0] == arranged


def test_a_cell_edit_shares_the_other_rows():
    edited, undo = SetLossCells([Run(1, 2, (0.5,))]).apply(SYSTEM)
    assert edited.losses.b[1] == (4, 5, 0.5)
    assert edited.losses.b[0] is SYSTEM.losses.b[0]
    assert undo == SetLossCells([Run(1, 2, (6,))])


def test_undoing_the_first_loss_edit_leaves_no_losses():
    edited, undo = SetLossCells([Run(0, 0, (1e-4,))]).apply(TWO)
    assert edited.losses.b == ((1e-4, 0), (0, 0))
    assert undo.apply(edited)[0] == TWO
