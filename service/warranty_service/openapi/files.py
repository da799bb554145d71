"""The files of `openapi/`."""

import json
from pathlib import Path
from typing import Any

from warranty_service.openapi.to_2_0 import to_swagger_2_0
from warranty_service.openapi.to_3_0 import to_openapi_3_0


def write_descriptions(current: dict[str, Any], folder: Path, url: str | None) -> list[Path]:
    """With no `url`, the 3.1 file is what the service answers at /openapi.json."""
    if url:
        current = current | {"servers": [{"url": url.rstrip("/")}]}
    older = to_openapi_3_0(current)
    documents = {
        folder / "openapi-3.1.json": current,
        folder / "openapi-3.0.json": older,
        folder / "swagger-2.0.json": to_swagger_2_0(older),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for path, document in documents.items():
        # ASCII, since some importers guess the encoding.
        path.write_text(json.dumps(document, indent=2) + "\n", encoding="ascii", newline="\n")
    return list(documents)
