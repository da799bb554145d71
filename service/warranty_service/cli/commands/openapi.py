"""`warranty openapi`."""

from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from warranty_service.errors import CannotStart


def _http_url(url: str | None) -> str | None:
    if url is not None:
        try:
            parts = urlsplit(url)
        except ValueError:
            parts = urlsplit("")
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.username or parts.query:
            raise typer.BadParameter("Give the address that callers use, such as https://warranty.example.com.")
    return url


def openapi(
    folder: Annotated[Path, typer.Argument(help="Where to write the files.")] = Path("openapi"),
    url: Annotated[
        str | None, typer.Option(callback=_http_url, help="The service's address, for importers that need one.")
    ] = None,
) -> None:
    """Write the API's description in OpenAPI 3.1, OpenAPI 3.0 and Swagger 2.0.

    Example: warranty openapi for-our-erp --url https://warranty.example.com
    """
    from warranty_service.api.app import create_app
    from warranty_service.openapi.files import write_descriptions
    from warranty_service.settings import Settings

    # Not read from the environment: the description is the same under any settings.
    current = create_app(Settings.model_construct()).openapi()
    try:
        written = write_descriptions(current, folder, url)
    except OSError as error:
        raise CannotStart(f"Cannot write to {folder}: {error.strerror}. Name another folder.") from None
    print(*written, sep="\n")
