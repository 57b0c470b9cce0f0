"""Random ships from a yard that knows the truth about them. See `simulation`."""

import random

import pytest

from simulation import tanker
from simulation.office import try_ship


@pytest.mark.parametrize("seed", range(16))
def test_a_tanker_is_ready_if_and_only_if_it_is_sound(seed, tmp_path):
    chance = random.Random(seed)
    try_ship(tanker.build(chance), chance, tmp_path, twice=seed % 4 == 0)


def test_the_yard_builds_both_sound_and_unsound_ships():
    assert 4 <= sum(bool(tanker.build(random.Random(seed)).faults) for seed in range(16)) <= 12
