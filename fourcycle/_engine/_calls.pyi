from .._utils.types import Offsets, Report, Vertices

class Call:
    def __init__(
        self, indptr: Offsets, indices: Vertices, threads: int, report: Report | None = None
    ) -> None: ...
    @staticmethod
    def without_graph(threads: int, report: Report | None = None) -> Call: ...
