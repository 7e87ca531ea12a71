"""Split delimited text into cells.

The project has its own splitter because the libraries' give no line number for a row and cannot take
runs of spaces as one separator. It also copies no cell, which makes it the faster one.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from venuemix.arrays import Array
from venuemix.compiling import compiled, compiled_step
from venuemix.errors import InputError
from venuemix.records.bits import lowest_bit
from venuemix.records.text import Text

SPACE, TAB, QUOTE, COMMA, CR, LF = 32, 9, 34, 44, 13, 10
WHOLE, RAGGED, SPANS_LINES, BROKEN_CELL = 0, 1, 2, 3


@compiled_step
def _quoted(data: Array, at: int, size: int) -> tuple[int, int, int]:
    """Undo doubled quotes in place. Gives where the text stops, where the cell does, and its line breaks."""
    stop, breaks = at, 0
    while at < size:
        if data[at] == QUOTE:
            at += 1
            if data[at] != QUOTE:
                return stop, at, breaks
        elif data[at] == LF or (data[at] == CR and data[at + 1] != LF):
            breaks += 1
        data[stop] = data[at]
        stop, at = stop + 1, at + 1
    return stop, size, breaks


@compiled
def _split(data: Array, delimiter: int, slot_of: Array, so_far: Any, limit: int, out: Any) -> tuple[int, int, int]:
    """Fill `out` with the whole rows of `data`, which ends in two spare line feeds.

    `so_far` is the number of rows, the bytes taken and the next line number. Gives the same when it has done.
    """
    starts, stops, lines, states = out
    size, width, spaced = len(data) - 2, len(slot_of), delimiter == SPACE
    needed = width
    while slot_of[needed - 1] < 0:
        needed -= 1
    other = TAB if spaced else delimiter
    rows, done, line = so_far
    at = done
    while at < size:
        column, filled, state, breaks = 0, 0, WHOLE, 0
        while True:
            byte = data[np.uint64(at)]
            while byte <= SPACE and byte != LF and byte != CR and (spaced or byte != delimiter):
                at += 1
                byte = data[np.uint64(at)]
            start, stop, inner = at, -1, 0
            if byte == QUOTE:
                start += 1
                stop, at, inner = _quoted(data, start, size)
                byte = data[np.uint64(at)]
            after_quote = at
            while byte != delimiter and (byte > CR or (byte != LF and byte != CR and byte != other)):
                at += 1
                byte = data[np.uint64(at)]
            if stop < 0:
                stop = at
            else:
                for extra in range(after_quote, at):
                    data[stop] = data[extra]
                    stop += 1
                while start < stop and data[start] <= SPACE:
                    start += 1
            while stop > start and data[np.uint64(stop - 1)] <= SPACE:
                stop -= 1
            slot = slot_of[np.uint64(column)] if column < width else -1
            if slot >= 0:
                starts[np.uint64(slot), np.uint64(rows)] = start
                stops[np.uint64(slot), np.uint64(rows)] = stop
            if inner:
                breaks, state = breaks + inner, max(state, BROKEN_CELL if slot >= 0 else SPANS_LINES)
            if stop > start:
                filled = column + 1
            column, at = column + 1, at + 1
            if byte == LF or byte == CR:  # noqa: SIM109
                break
        if at > size or at - done > limit or (byte == CR and at == size):
            break
        if byte == CR and data[at] == LF:
            at += 1
        if filled:
            if state != BROKEN_CELL and (filled > width or column < needed or (spaced and filled < width)):
                state = RAGGED
                for slot in range(len(starts)):
                    starts[slot, rows] = stops[slot, rows] = 0
            lines[rows], states[rows] = line, state
            rows += 1
        line, done = line + 1 + breaks, at
    return rows, done, line


@compiled
def _split_plain(data: Array, marks: Array, delimiter: int, slot_of: Array, limit: int, out: Any) -> tuple[int, int]:
    """The short way, for rows as programs write them: full, and without quotes or stray spaces.

    `marks` has a bit for each byte that could matter, so no other is looked at. Gives the rows and the bytes taken,
    up to the first row that is not plain.
    """
    starts, stops = out
    size, last = len(data) - 2, len(slot_of) - 1
    rows, done, start, column = 0, 0, 0, 0
    for index in range(len(marks)):
        word = marks[index]
        while word:
            at = 64 * index + lowest_bit(word)
            word &= word - np.uint64(1)
            byte = data[np.uint64(at)]
            if byte == delimiter and column < last:
                after = at + 1
            elif column == last and (byte == LF or (byte == CR and data[np.uint64(at + 1)] == LF)):
                after = at + 1 + (byte == CR)
                if after > size or after - done > limit or at - done == last:
                    return rows, done
            elif (
                at < start  # the second half of a Windows line end
                or (byte > SPACE and byte != QUOTE and byte != delimiter)
                or (byte == SPACE and at > start and data[at + 1] > SPACE and data[at + 1] != delimiter)
            ):
                continue
            else:
                return rows, done
            slot = slot_of[np.uint64(column)]
            if slot >= 0:
                starts[np.uint64(slot), np.uint64(rows)], stops[np.uint64(slot), np.uint64(rows)] = start, at
            start, column = after, column + 1
            if column > last:
                rows, done, column = rows + 1, after, 0
    return rows, done


def _marks(data: Array, delimiter: int) -> Array:
    marked = data <= COMMA  # one pass, for the few plain characters that it takes in too
    bits = np.packbits(marked if delimiter <= COMMA else marked | (data == delimiter), bitorder="little")
    return np.append(bits, np.zeros(-len(bits) % 8, np.uint8)).view(np.uint64)


def split_rows(
    origin: str, blocks: Iterator[bytes], delimiter: str, width: int, columns: list[int], line: int, limit: int
) -> Iterator[tuple[list[Text], Array, Array]]:
    """For each block: the wanted columns, and each row's line number and state. Blank rows are skipped."""
    slot_of = np.full(width, -1, np.int64)
    slot_of[columns] = np.arange(len(columns))
    rest, ended, mark = b"", False, ord(delimiter)
    while not ended:
        block = next(blocks, None)
        ended = block is None
        block = b"\n" if block is None else block
        data = np.frombuffer(bytearray().join((rest, block, b"\n\n")), np.uint8)
        room = np.count_nonzero(data <= CR)
        starts, stops = np.empty((2, len(columns), room), np.int64)
        lines, states = np.arange(line, line + room), np.full(room, WHOLE, np.int8)
        rows = done = 0
        if mark != SPACE and width > 1:
            rows, done = _split_plain(data, _marks(data, mark), mark, slot_of, limit, (starts, stops))
        rows, done, line = _split(data, mark, slot_of, (rows, done, line + rows), limit, (starts, stops, lines, states))
        # Not from `data`, in which quotes have been undone.
        rest, lines, states = rest[done:] + block[max(0, done - len(rest)) :], lines[:rows], states[:rows]
        if (states == BROKEN_CELL).any():
            raise _open_quote(origin, lines[np.argmax(states == BROKEN_CELL)])
        if len(rest) > limit:
            raise InputError(
                f"{origin}, line {line}: the row is longer than {limit:,} bytes. Look for a stray quotation "
                "mark or lost line ends, or raise limits.line_bytes."
            )
        if ended and rest:
            raise _open_quote(origin, line)
        if rows:
            yield [Text(data, starts[i, :rows], stops[i, :rows]).prepared() for i in range(len(columns))], lines, states


def _open_quote(origin: str, line: int) -> InputError:
    return InputError(f"{origin}, line {line}: a quotation mark opens here and does not close. Remove or close it.")
