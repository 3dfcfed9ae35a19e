"""Turn columns into lines of TSV or CSV."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.conversion cimport PyOS_double_to_string
from cpython.mem cimport PyMem_Free
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, strlen
from libcpp.vector cimport vector

import re

cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL
    int Py_DTSF_ADD_DOT_0

cdef extern from "<charconv>" namespace "std" nogil:
    cdef struct to_chars_result:
        char* ptr
    to_chars_result to_chars(char* first, char* last, int64_t value)
    to_chars_result unsigned_to_chars "std::to_chars"(char* first, char* last, uint64_t value)

# In another locale, a spreadsheet starts a new cell at one of these, even inside quotes.
cdef object split_into_cells = re.compile(r"([;\t\r\n])").split

cdef enum Kind:
    SIGNED
    UNSIGNED
    REAL
    TEXT

cdef enum:
    LONGEST_NUMBER = 24
    QUOTE = 34
    # What had to be done to a label.
    QUOTED = 1
    ESCAPED = 2
    RESPELLED = 4

cdef struct Span:
    const char* start
    size_t size


cdef class Cells:
    """Labels as they are to be written, packed together, so that each is encoded and escaped once.

    `quoted`, `escaped` and `respelled` count the changed labels among those that were written.
    """

    cdef char delimiter
    cdef bint escape_formulas, quote_padding, any_changed
    cdef object also_quote
    cdef vector[char] text
    cdef vector[size_t] bounds
    cdef vector[uint8_t] changes
    cdef readonly size_t quoted, escaped, respelled

    def __init__(self, bytes delimiter, bint escape_formulas, bint quote_padding, also_quote=None):
        """`also_quote` is a function that picks further labels to put in quotes."""
        self.also_quote = also_quote
        self.delimiter = delimiter[0]
        self.escape_formulas = escape_formulas
        self.quote_padding = quote_padding
        self.text.reserve(1)  # Even empty labels need an address.
        self.bounds.push_back(0)

    def extend(self, list labels, list spellings):
        """Add texts, each with the spelling in which it is to be shown."""
        for label, spelling in zip(labels, spellings):
            self.append(spelling, spelling != label)

    cdef int append(self, label, bint respelled) except -1:
        cdef Py_ssize_t size, i
        written = without_formulas(label) if self.escape_formulas else label
        cdef const char* source = PyUnicode_AsUTF8AndSize(written, &size)
        cdef bint quote = needs_quotes(source, size, self.delimiter)
        cdef bint escape = len(written) > len(label)
        quote |= self.quote_padding and is_padded(source, size)
        quote = quote or (self.also_quote is not None and bool(self.also_quote(label)))
        if quote:
            self.text.push_back(QUOTE)
        for i in range(size):
            self.text.push_back(source[i])
            if quote and source[i] == QUOTE:
                self.text.push_back(QUOTE)
        if quote:
            self.text.push_back(QUOTE)
        self.bounds.push_back(self.text.size())
        self.changes.push_back(quote * QUOTED | escape * ESCAPED | respelled * RESPELLED)
        self.any_changed |= quote or escape or respelled
        return 0

    cdef int look_up(self, const uint32_t[::1] codes, Span* spans) except -1:
        cdef Py_ssize_t row
        cdef size_t code
        for row in range(codes.shape[0]):
            code = codes[row]
            if code >= self.changes.size():
                raise IndexError(code)
            spans[row] = Span(self.text.data() + self.bounds[code], self.bounds[code + 1] - self.bounds[code])
            if self.any_changed:
                self.quoted += (self.changes[code] & QUOTED) != 0
                self.escaped += (self.changes[code] & ESCAPED) != 0
                self.respelled += (self.changes[code] & RESPELLED) != 0
                self.changes[code] = 0
        return 0


cdef class RowFormatter:
    """Formats batches of rows, and keeps its buffers from one to the next."""

    cdef char delimiter
    cdef vector[char] text
    cdef vector[Span] spans

    def __init__(self, bytes delimiter):
        self.delimiter = delimiter[0]

    def format(self, list columns, Py_ssize_t rows):
        """A column is a contiguous int64, uint64 or float64 array, or `Cells` and uint32 positions."""
        cdef vector[Kind] kinds
        cdef vector[const void*] values
        cdef const uint8_t[::1] raw
        cdef Span* spans
        cdef size_t i, size = rows * len(columns)
        cdef Py_ssize_t row
        if rows == 0:
            return b""
        self.spans.resize(rows * len(columns))
        for column in columns:
            cells, array = column if isinstance(column, tuple) else (None, column)
            if len(array) != rows:
                raise ValueError("the columns differ in length")
            if cells is None:
                raw = array.view("uint8")
                values.push_back(&raw[0])
                kinds.push_back({"int64": SIGNED, "uint64": UNSIGNED, "float64": REAL}[str(array.dtype)])
                size += rows * LONGEST_NUMBER
            else:
                spans = &self.spans[rows * kinds.size()]
                (<Cells?>cells).look_up(array, spans)
                values.push_back(spans)
                kinds.push_back(TEXT)
                for row in range(rows):
                    size += spans[row].size
        self.text.resize(max(size, self.text.size()))

        cdef char* end = self.text.data()
        for row in range(rows):
            for i in range(kinds.size()):
                end = write_cell(end, kinds[i], values[i], row)
                end[0] = self.delimiter
                end += 1
            (end - 1)[0] = b"\n"
        return PyBytes_FromStringAndSize(self.text.data(), end - self.text.data())


cdef inline char* write_cell(char* start, Kind kind, const void* values, Py_ssize_t row) except NULL:
    cdef Span span
    cdef char* digits
    if kind == SIGNED:
        return to_chars(start, start + LONGEST_NUMBER, (<const int64_t*>values)[row]).ptr
    if kind == UNSIGNED:
        return unsigned_to_chars(start, start + LONGEST_NUMBER, (<const uint64_t*>values)[row]).ptr
    if kind == TEXT:
        span = (<const Span*>values)[row]
        memcpy(start, span.start, span.size)
        return start + span.size
    # Older macOS has no std::to_chars for floating point.
    digits = PyOS_double_to_string((<const double*>values)[row], b"r", 0, Py_DTSF_ADD_DOT_0, NULL)
    span.size = strlen(digits)
    memcpy(start, digits, span.size)
    PyMem_Free(digits)
    return start + span.size


cdef inline bint needs_quotes(const char* text, Py_ssize_t size, char delimiter) noexcept:
    """TSV quotes only what a reader of tables would otherwise get wrong. CSV quotes as RFC 4180 says.

    CSV also quotes a tab or a semicolon, at which a spreadsheet may start a new cell.
    """
    cdef Py_ssize_t i
    for i in range(size):
        if text[i] == QUOTE and (i == 0 or delimiter == b","):
            return True
        if text[i] == delimiter or text[i] in b"\t\r\n" or (text[i] == b";" and delimiter == b","):
            return True
    return False


cdef inline bint is_padded(const char* text, Py_ssize_t size) noexcept:
    return size > 0 and (text[0] in b" \t" or text[size - 1] in b" \t")


cpdef str without_formulas(str label):
    """Put an apostrophe before each part of a label that a spreadsheet might run."""
    if label.isalnum():
        return label
    first, *others = split_into_cells(label)
    start = "'" if is_formula(label) or is_formula(first) else ""
    return start + first + "".join(["'" + part if is_formula(part) else part for part in others])


cdef bint is_formula(label) except -1:
    """Whether a spreadsheet might run a cell. Some drop the blanks at its start before they decide.

    A formula behind apostrophes counts too, or else the escaped "=1" would be the label "'=1".
    """
    cdef Py_ssize_t size
    stripped = label.lstrip("'\"").lstrip()
    cdef const char* text = PyUnicode_AsUTF8AndSize(stripped, &size)
    return text[0] in b"=+-@" and not is_signed_number(text, size)


cdef bint is_signed_number(const char* text, Py_ssize_t size) noexcept:
    """Whether a NUL-terminated text is a sign and a decimal number, such as -1.5e3."""
    cdef const char* end = skip_digits(text + 1)
    cdef bint has_point = end[0] == b"."
    cdef const char* exponent
    end = skip_digits(end + has_point)
    if text[0] not in b"+-" or end == text + 1 + has_point:
        return False
    if end[0] in b"eE":
        exponent = end + (2 if end[1] in b"+-" else 1)
        end = skip_digits(exponent)
        if end == exponent:
            return False
    return end == text + size


cdef inline const char* skip_digits(const char* text) noexcept:
    while text[0] in b"0123456789":
        text += 1
    return text
