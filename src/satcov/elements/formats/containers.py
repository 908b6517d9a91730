"""Opens a file, folder, gzip or zip as streams of bytes, within limits."""

import gzip
import io
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, Any

from satcov.errors import SatcovError

MAX_FILE_BYTES = 32 * 2**30
MAX_UNPACKED_BYTES = 64 * 2**30
MAX_UNPACK_RATIO = 200  # real element files pack by 3 to 40
RATIO_APPLIES_FROM_BYTES = 32 * 2**20
MAX_NESTING = 3
MAX_FILES = 100_000
CHUNK_BYTES = 2**20
RECEIPT_SUFFIX = ".receipt.json"

_DAMAGE = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    RuntimeError,  # an encrypted zip, or a packing method that Python lacks
    ValueError,
)


@dataclass
class _Budget:
    """Counts what comes out of one file on disk, over all its members and layers."""

    label: str
    packed_bytes: int
    spent_bytes: int = 0

    def spend(self, count: int) -> None:
        self.spent_bytes += count
        allowed = max(RATIO_APPLIES_FROM_BYTES, MAX_UNPACK_RATIO * self.packed_bytes)
        if self.spent_bytes > min(allowed, MAX_UNPACKED_BYTES):
            raise SatcovError(
                f"{self.label}: unpacks to more than the limit of {MAX_UNPACK_RATIO} times its "
                f"size or {MAX_UNPACKED_BYTES >> 30} GiB. If it is genuine, unpack it yourself."
            )


class _Metered(io.RawIOBase):
    """Charges each read to a budget, and reports damage under the stream's name."""

    def __init__(self, inner: IO[bytes] | gzip.GzipFile, label: str, budget: _Budget) -> None:
        self.inner, self.label, self.budget = inner, label, budget

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        try:
            data = self.inner.read(len(buffer))
        except _DAMAGE as error:
            raise _damaged(self.label, error) from None
        self.budget.spend(len(data))
        buffer[: len(data)] = data
        return len(data)


def _damaged(label: str, error: Exception) -> SatcovError:
    if isinstance(error, SatcovError):
        return error
    return SatcovError(f"{label}: cannot be unpacked ({error}). Download or pack it again.")


def _is_clutter(parts: tuple[str, ...]) -> bool:
    hidden = any(part.startswith(".") or part == "__MACOSX" for part in parts)
    return hidden or not parts or parts[-1].endswith(RECEIPT_SUFFIX)


def list_files(path: Path) -> list[Path]:
    """The file itself, or a folder's files at any depth, without hidden ones."""
    if not path.exists():
        raise SatcovError(f"{path}: no such file or folder.")
    if not path.is_dir():
        return [path]
    found = (p for p in path.rglob("*") if p.is_file())
    wanted = (p for p in found if not _is_clutter(p.relative_to(path).parts))
    files = sorted(islice(wanted, MAX_FILES + 1))
    if len(files) > MAX_FILES:
        raise SatcovError(f"{path}: holds more than the limit of {MAX_FILES} files.")
    return files


def open_streams(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """Yield (label, unpacked stream) for each file in `path`. Read each before taking the next."""
    for file in list_files(path):
        try:
            size = file.stat().st_size
            stream = file.open("rb")
        except OSError as error:
            raise SatcovError(f"{file}: cannot be opened: {error.strerror}.") from None
        with stream:
            if size > MAX_FILE_BYTES:
                raise SatcovError(f"{file}: larger than the limit of {MAX_FILE_BYTES >> 30} GiB.")
            yield from _unpack(stream, str(file), _Budget(str(file), size), 0)


def _unpack(
    stream: "io.BufferedReader[Any]", label: str, budget: _Budget, depth: int
) -> Iterator[tuple[str, IO[bytes]]]:
    magic = stream.peek(4)[:4]
    is_gzip, is_zip = magic[:2] == b"\x1f\x8b", magic in (b"PK\x03\x04", b"PK\x05\x06")
    if not (is_gzip or is_zip):
        yield label, stream
        return
    if depth == MAX_NESTING:
        raise SatcovError(f"{label}: archives are nested deeper than the limit of {MAX_NESTING}.")
    members = [(label, gzip.GzipFile(fileobj=stream))] if is_gzip else _zip_members(stream, label)
    for name, member in members:
        inner = io.BufferedReader(_Metered(member, name, budget), CHUNK_BYTES)
        yield from _unpack(inner, name, budget, depth + 1)


def _zip_members(stream: IO[bytes], label: str) -> Iterator[tuple[str, IO[bytes]]]:
    try:
        if not stream.seekable():  # a zip's index is at its end
            with tempfile.TemporaryFile() as copy:
                shutil.copyfileobj(stream, copy)
                yield from _zip_members(copy, label)
            return
        with zipfile.ZipFile(stream) as archive:
            names = archive.namelist()
            if "[Content_Types].xml" in names or "mimetype" in names:
                raise SatcovError(f"{label}: this is a workbook or document. Save it as CSV.")
            if len(names) > MAX_FILES:
                raise SatcovError(f"{label}: holds more than the limit of {MAX_FILES} files.")
            for info in sorted(archive.infolist(), key=lambda entry: entry.filename):
                if not _is_clutter(Path(info.filename).parts) and not info.is_dir():
                    with archive.open(info) as member:
                        yield f"{label}/{info.filename}", member
    except _DAMAGE as error:
        raise _damaged(label, error) from None
