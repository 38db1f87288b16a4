"""Output files that have no name until they are whole, so that not even a kill leaves a part."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

_CHUNK = 1 << 22


@contextmanager
def blamed_on(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error


def hidden_name(target: Path) -> Path:
    return target.with_name(f".raygem-{secrets.token_hex(8)}")


class Draft:
    """Fill `file`, then `prepare`, which may fail, and then `publish`, which only renames."""

    def __init__(self, path: Path) -> None:
        self._is_stream = path.exists() and not path.is_file()
        self.path = path if self._is_stream else Path(os.path.realpath(path))
        self._name: Path | None = None
        with blamed_on(path):
            if path.is_dir():
                raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
            if path.exists() and not os.access(path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            self.file = open(path, "wb") if self._is_stream else self._open_unnamed()  # noqa: SIM115

    def _open_unnamed(self) -> IO[bytes]:
        try:
            return open(os.open(self.path.parent, os.O_TMPFILE | os.O_RDWR, 0o666), "w+b")
        except OSError as error:
            if error.errno not in (errno.EOPNOTSUPP, errno.EISDIR):
                raise
        return TemporaryFile(dir=self.path.parent)

    def write(self, text: str) -> None:
        with blamed_on(self.path):
            self.file.write(text.encode())

    def take(self, source: IO[bytes]) -> None:
        with blamed_on(self.path):
            _move_content(source, self.file)

    def prepare(self) -> None:
        with blamed_on(self.path):
            self.file.flush()
            if self._is_stream:
                return
            self._secure(self.file)
            self._name = hidden_name(self.path)
            try:
                _link(self.file, self._name)
            except OSError:  # a file system without unnamed files or without links
                with open(self._name, "xb") as named:
                    _move_content(self.file, named)
                    self._secure(named)

    def _secure(self, file: IO[bytes]) -> None:
        """What replaces a file takes its owner and mode, and reaches the disk first."""
        if self.path.exists():
            old = self.path.stat()
            with suppress(PermissionError):
                os.fchown(file.fileno(), old.st_uid, old.st_gid)
            with suppress(PermissionError):
                os.fchmod(file.fileno(), stat.S_IMODE(old.st_mode))
            os.fsync(file.fileno())

    def publish(self) -> None:
        if self._name is not None:
            with blamed_on(self.path):
                self._name.replace(self.path)

    def close(self) -> None:
        if self._name is not None:
            self._name.unlink(missing_ok=True)
        with suppress(OSError):  # only after a failure is anything left to flush
            self.file.close()


def _link(file: IO[bytes], name: Path) -> None:
    descriptors = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(file.fileno()), name, src_dir_fd=descriptors)
    finally:
        os.close(descriptors)


def _move_content(source: IO[bytes], target: IO[bytes]) -> None:
    """From the end, shortening the source, so that the disk holds the content only once."""
    for start in reversed(range(0, source.seek(0, os.SEEK_END), _CHUNK)):
        copy_from(start, source, target)
        source.truncate(start)


def copy_from(start: int, source: IO[bytes], target: IO[bytes]) -> None:
    """Up to the source's end, and to the same place. The kernel does it, in one copy."""
    os.lseek(target.fileno(), start, os.SEEK_SET)
    while count := os.sendfile(target.fileno(), source.fileno(), start, _CHUNK):
        start += count
