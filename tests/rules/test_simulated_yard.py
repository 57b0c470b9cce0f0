"""Random ships from a yard that knows the truth about them. See `simulation`."""

import random

import pytest

from simulation import boat, tanker
from simulation.office import try_ship

either_yard = pytest.mark.parametrize("yard", [tanker, boat], ids=["tanker", "boat"])


@either_yard
@pytest.mark.parametrize("seed", range(16))
def test_a_ship_is_ready_if_and_only_if_it_is_sound(yard, seed, tmp_path):
    chance = random.Random(seed)
    try_ship(yard.build(chance), chance, tmp_path, twice=seed % 4 == 0)


@either_yard
def test_the_yard_builds_both_sound_and_unsound_ships(yard):
    assert 4 <= sum(bool(yard.build(random.Random(seed)).faults) for seed in range(16)) <= 12
