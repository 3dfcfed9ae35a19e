"""The native scanners for text. Each takes a block of whole lines; the long ones release the GIL."""

from libc.stdint cimport SIZE_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libcpp cimport bool
from libcpp.string cimport string
from libcpp.vector cimport vector

ctypedef fused wide_t:
    int64_t
    uint64_t

ctypedef fused id_t:
    uint32_t
    uint64_t


cdef extern from "edges.hpp" namespace "fourcycle" nogil:
    const size_t kMaxLineBytes
    const size_t kValueBytes
    const int64_t kCommentLine
    const int64_t kUnclosedLine

    cdef cppclass Layout:
        string delimiter, comments, mark, tags, header
        char quote
        size_t columns[2]
        size_t value_column, last_needed, width
        bint marked_rows, vertex_rows

    cdef struct Width:
        size_t count, place

    cdef struct Findings:
        int fault
        size_t fault_place, fault_end, rows, marked_lines, repeated_headers, vertex_rows, total_rows
        size_t quoted_texts
        size_t longest_value
        Width narrowest, widest

    cdef cppclass IndexSink:
        uint32_t* ends[2]
        uint64_t limits[2]

    cdef cppclass IntegerSink[Id]:
        Id* ends[2]
        bint beyond_signed

    cdef cppclass TextSink:
        char* text
        uint32_t* bounds

    Findings scan_edges[Sink](const Layout&, const char*, size_t, Sink&, char* values)
    size_t scan_numbers(const Layout&, const char*, size_t, double* values, int64_t* widths, bool& plain)
    size_t scan_fields(const Layout&, const char*, size_t, char* out, uint32_t* bounds, int64_t* widths)
    size_t split_record(const Layout&, const char*, size_t, size_t limit, vector[string]& fields) except +
    size_t whole_records(const Layout&, const char*, size_t)
    size_t count_line_ends(const char*, size_t)
    size_t unify_line_ends(const char*, size_t, char* out)
    void spell_integers[Id](const Id* sources, const Id* targets, size_t rows, char* text, uint32_t* bounds)

MAX_LINE_BYTES = kMaxLineBytes
VALUE_BYTES = kValueBytes
COMMENT_LINE = kCommentLine
UNCLOSED_LINE = kUnclosedLine


cdef const char* lines_of(const uint8_t[::1] block) except NULL:
    if block.shape[0] == 0 or block[block.shape[0] - 1] != ord("\n"):
        raise ValueError("a block must end with a line feed")
    return <const char*>&block[0]


cdef char* start_of(uint8_t[:, ::1] values) noexcept:
    if values is None:
        return NULL
    return <char*>&values[0, 0]


def count_lines(const uint8_t[::1] text):
    cdef size_t count = 0
    if text.shape[0]:
        with nogil:
            count = count_line_ends(<const char*>&text[0], text.shape[0])
    return count


def with_line_feeds(const uint8_t[::1] text):
    """Return the text with every kind of line end as a line feed."""
    cdef string out
    out.resize(text.shape[0])
    if text.shape[0]:
        with nogil:
            out.resize(unify_line_ends(<const char*>&text[0], text.shape[0], &out[0]))
    return out


def spell(const wide_t[::1] sources, const wide_t[::1] targets, uint8_t[::1] text, uint32_t[::1] bounds):
    """Write integer ids as `Scanner.texts` would have read them. `text` needs 20 bytes for each."""
    bounds[0] = 0
    if sources.shape[0]:
        with nogil:
            spell_integers(&sources[0], &targets[0], sources.shape[0], <char*>&text[0], &bounds[0])


cdef class Scanner:
    """Reads blocks in one layout. An array to fill needs room for each line, or for each byte and line."""

    cdef Layout layout
    cdef readonly bytes quote

    def __init__(
        self,
        *,
        str delimiter="",
        str comments="",
        str quote='"',
        str mark="",
        str tags="",
        columns=None,
        value_column=None,
        bytes header=b"",
        size_t width=0,
        bint marked_rows=False,
        bint vertex_rows=False,
    ):
        self.layout.delimiter, self.layout.comments = delimiter.encode(), comments.encode()
        self.layout.quote, self.layout.mark, self.layout.tags = ord(quote), mark.encode(), tags.encode()
        self.quote = quote.encode()
        if columns is not None:
            self.layout.columns[0], self.layout.columns[1] = columns
            self.layout.last_needed = max(columns)
        if value_column is not None:
            self.layout.value_column = value_column
            self.layout.last_needed = max(*columns, value_column)
        self.layout.header, self.layout.width = header, width
        self.layout.marked_rows, self.layout.vertex_rows = marked_rows, vertex_rows

    def split(self, const uint8_t[::1] block, size_t limit=SIZE_MAX):
        """Return the first fields of the block's first record, and its size."""
        cdef vector[string] fields
        cdef size_t size = split_record(self.layout, lines_of(block), block.shape[0], limit, fields)
        return fields, size

    def whole_records(self, const uint8_t[::1] block):
        """Return how much of the block lies before any quoted field that may run past its end."""
        cdef const char* text = lines_of(block)
        cdef size_t size
        with nogil:
            size = whole_records(self.layout, text, block.shape[0])
        return size

    def numbers(self, const uint8_t[::1] block, double[::1] values, int64_t[::1] widths):
        """Read every field as a number. Returns how many there are, and whether all are plain integers."""
        cdef const char* text = lines_of(block)
        cdef size_t count
        cdef bool plain = True
        with nogil:
            count = scan_numbers(self.layout, text, block.shape[0], &values[0], &widths[0], plain)
        return count, plain

    def fields(self, const uint8_t[::1] block, uint8_t[::1] out, uint32_t[::1] bounds, int64_t[::1] widths):
        """Copy every field to `out`, which must be as long as the block. Returns how many there are."""
        cdef const char* text = lines_of(block)
        cdef size_t count
        with nogil:
            count = scan_fields(self.layout, text, block.shape[0], <char*>&out[0], &bounds[0], &widths[0])
        return count

    def indices(self, const uint8_t[::1] block, uint32_t[:, ::1] ends, limits):
        """Read ids from 1 to each column's limit, and store them from 0."""
        cdef const char* text = lines_of(block)
        cdef IndexSink sink
        cdef Findings found
        sink.ends[0], sink.ends[1] = &ends[0, 0], &ends[1, 0]
        sink.limits[0], sink.limits[1] = limits
        with nogil:
            found = scan_edges(self.layout, text, block.shape[0], sink, NULL)
        return found

    def integers(self, const uint8_t[::1] block, id_t[:, ::1] ends, uint8_t[:, ::1] values):
        """Read plain integers. Also returns whether they need an unsigned type."""
        cdef const char* text = lines_of(block)
        cdef IntegerSink[id_t] sink
        cdef Findings found
        sink.ends[0], sink.ends[1] = &ends[0, 0], &ends[1, 0]
        cdef char* cells = start_of(values)
        with nogil:
            found = scan_edges(self.layout, text, block.shape[0], sink, cells)
        return found, sink.beyond_signed

    def texts(self, const uint8_t[::1] block, uint8_t[::1] ids, uint32_t[::1] bounds, uint8_t[:, ::1] values):
        """Copy each row's two ids to `ids`. Both may be one field, so it needs twice the block's length."""
        cdef const char* text = lines_of(block)
        cdef TextSink sink
        cdef Findings found
        bounds[0] = 0
        sink.text, sink.bounds = <char*>&ids[0], &bounds[0]
        cdef char* cells = start_of(values)
        with nogil:
            found = scan_edges(self.layout, text, block.shape[0], sink, cells)
        return found
