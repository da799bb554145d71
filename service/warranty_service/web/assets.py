"""Every file that the page loads, by its address below web/."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import warranty

_HERE, _CORE = Path(__file__).parent, Path(warranty.__file__).parent
_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


class Asset(NamedTuple):
    content: bytes
    media_type: str


def _read(path: Path) -> Asset:
    return Asset(path.read_bytes(), _MEDIA_TYPES[path.suffix])


@cache
def index() -> Asset:
    return _read(_HERE / "index.html")


@cache
def assets() -> dict[str, Asset]:
    """An address is only ever looked up here, and never joined to a folder."""
    own = [*_HERE.glob("*.css"), *_HERE.glob("*.svg"), *_HERE.glob("scripts/**/*.js"), *_HERE.glob("templates/*.csv")]
    paths = {path.relative_to(_HERE).as_posix(): path for path in own}
    paths |= {f"example/{path.name}": path for path in _CORE.glob("advice/example_files/*.csv")}
    paths["report.css"] = _CORE / "report/templates/page.css"
    return {address: _read(path) for address, path in paths.items()}
