"""The two groups of cases, and those among them that the search may not see."""

from collections.abc import Callable, Collection
from hashlib import blake2b
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import PoqlError
from ...text import listed, plural
from ...traces.cases import Bucket
from ...traces.contents import Choice, Contents
from ...traces.grouping import Bools, Ints


class Examples(NamedTuple):
    """For each variant, how many cases are in the target and how many are not."""

    wanted: Ints
    unwanted: Ints

    @property
    def cases(self) -> int:
        return int(self.wanted.sum() + self.unwanted.sum())

    @property
    def baseline(self) -> int:
        """The errors of guessing the larger group."""
        return int(min(self.wanted.sum(), self.unwanted.sum()))

    @property
    def unavoidable(self) -> int:
        """The errors of any query: control flow cannot tell the cases of one variant apart."""
        return int(np.minimum(self.wanted, self.unwanted).sum())

    def errors(self, matches: Bools) -> tuple[int, int]:
        """The target's cases that these variants miss, and the others that they take in."""
        return int(self.wanted[~matches].sum()), int(self.unwanted[matches].sum())


def split(contents: Contents, target: Choice, holdout: float) -> tuple[Examples, Examples]:
    """The cases to learn from, and those held out. Which they are depends on their ids alone."""
    if not isinstance(holdout, Real) or not 0 <= holdout < 1:
        raise PoqlError(f"the holdout is a share from 0 to below 1, such as 0.2, not {holdout!r}")
    seen, wanted, total = contents.counts, target.counts, int(contents.counts.sum())
    if holdout:
        if not 0 < (count := round(holdout * total)) < total:
            raise PoqlError(f"{plural(total, 'case')} are too few to hold out {holdout} of them")
        variants, lots = _per_case(contents, _lots)
        last = np.partition(np.concatenate(lots), count - 1)[count - 1]
        unseen = _choice(contents, variants, [each <= last for each in lots])
        seen, wanted = seen - unseen.counts, contents.less(target, unseen).counts
    if wanted.sum() in (0, seen.sum()):
        which = "every case" if wanted.any() else "no case"
        which += " that is not held out" if holdout else ""
        raise PoqlError(f"the target has {which}, so there are no two groups to tell apart")
    held = target.counts - wanted
    return Examples(wanted, seen - wanted), Examples(held, contents.counts - seen - held)


def with_ids(contents: Contents, ids: Collection[str]) -> Choice:
    choice = _choice(contents, *_per_case(contents, _among, frozenset(ids)))
    if choice.counts.sum() < len(set(ids)):
        known = set(contents.ids(choice))
        unknown = listed(dict.fromkeys(each for each in ids if each not in known), most=5)
        first = listed(contents.ids(contents.everything, most=3))
        raise PoqlError(f"the log has no case {unknown}; its first ids are {first}")
    return choice


def _per_case(contents: Contents, work: Callable[..., Any], *more: Any) -> tuple[Any, ...]:
    return tuple(
        zip(*contents.runner.map("Dividing the cases", work, contents.buckets, *more), strict=True)
    )


def _among(bucket: Bucket, ids: frozenset[str]) -> tuple[Ints, Bools]:
    names = bucket.cases.names.tolist()
    return bucket.cases.variant, np.array([name in ids for name in names], dtype=bool)


def _lots(bucket: Bucket) -> tuple[Ints, NDArray[np.uint64]]:
    names = (name.encode(errors="surrogatepass") for name in bucket.cases.names.tolist())
    digests = b"".join(blake2b(name, digest_size=8).digest() for name in names)
    return bucket.cases.variant, np.frombuffer(digests, ">u8").astype(np.uint64)


def _choice(contents: Contents, variants: list[Ints], masks: list[Bools]) -> Choice:
    parts = zip(contents.numbers, variants, masks, strict=True)
    chosen = np.concatenate([numbers[own[mask]] for numbers, own, mask in parts])
    return Choice(np.bincount(chosen, minlength=len(contents.counts)), masks)
