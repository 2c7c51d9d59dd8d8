"""Which items to pull from a lot."""

import random
from collections.abc import Sequence

from sampling.tables import SamplingError


def draw(lot_size: int, sizes: Sequence[int], seed: int) -> list[list[int]]:
    """Item numbers from 1, for each sample in turn, none twice. The same seed gives the same numbers."""
    if sum(sizes) > lot_size:
        raise SamplingError(f"{sum(sizes)} items cannot be drawn from a lot of {lot_size}")
    # Of the generator's methods only random() is promised to stay the same from one Python to the next.
    source, taken, samples = random.Random(seed), set[int](), []
    for size in sizes:
        sample = set[int]()
        while len(sample) < size:
            if (number := int(source.random() * lot_size) + 1) not in taken:
                sample.add(number)
        taken |= sample
        samples.append(sorted(sample))
    return samples
