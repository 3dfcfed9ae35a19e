"""Describes the fourcycle backend to NetworkX, which adds it to the documentation of each function.

Every `import networkx` loads this module. It lies outside the package so that it costs nothing more.
"""

_UNDIRECTED = "Undirected graphs only."
_WITHOUT_LOOPS = "Undirected graphs without self-loops only."


def get_info() -> dict[str, object]:
    """Return what the entry point ``networkx.backend_info`` asks for."""
    return {
        "backend_name": "fourcycle",
        "project": "fourcycle",
        "package": "fourcycle",
        "short_summary": "Exact counting of short cycles in compiled code, on several threads.",
        "functions": {
            "square_clustering": {"additional_docs": _UNDIRECTED},
            "robins_alexander_clustering": {"additional_docs": _WITHOUT_LOOPS},
            "girth": {"additional_docs": _WITHOUT_LOOPS},
            "butterflies": {"additional_docs": _WITHOUT_LOOPS},
        },
    }
