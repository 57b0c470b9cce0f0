"""python -m simulation tanker|boat COUNT [FIRST_SEED]"""

import random
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from simulation import boat, tanker
from simulation.office import try_ship

yard = {"tanker": tanker, "boat": boat}[sys.argv[1]]
count, first = int(sys.argv[2]), int(sys.argv[3]) if sys.argv[3:] else 0
tally = Counter()
for seed in range(first, first + count):
    ship = yard.build(chance := random.Random(seed))
    tally["unsound" if ship.faults else "arguable" if ship.arguable else "sound"] += 1
    with TemporaryDirectory() as folder:
        try:
            try_ship(ship, chance, Path(folder), twice=seed % 4 == 0)
        except AssertionError as error:
            tally["misjudged"] += 1
            print(f"seed {seed}: {error}", flush=True)
print(dict(tally))
