"""What a `Log` and its results share."""

from functools import cached_property

from ..engine.engine import Engine
from ..engine.results.rereading import Rereadings
from ..reading.attributes.store import LogAttributes
from ..reading.loading import Loaded
from ..traces.cases import Detail
from .variant import Variant


class Backing:
    def __init__(self, loaded: Loaded, cached: bool = False) -> None:
        self.loaded, self.contents = loaded, loaded.contents
        self.attributes = LogAttributes(loaded, cached)
        self.engine = Engine(loaded.contents, self.attributes)

    @cached_property
    def variants(self) -> tuple[Variant, ...]:
        return tuple(Variant(self.contents, rank) for rank in range(len(self.contents.counts)))

    @cached_property
    def rereadings(self) -> Rereadings:
        return Rereadings(self.engine)

    def case(self, case_id: str) -> Detail:
        contents = self.contents
        found = contents.find(case_id)
        spans = contents.variants.spans(found.variant[0])
        return Detail(case_id, contents.instances(found, 0), spans, *self.attributes.of(case_id))
