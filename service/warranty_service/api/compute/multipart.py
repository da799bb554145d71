"""Takes the file, the claims and any other fields out of a multipart form."""

from python_multipart import FormParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from warranty_service.api.errors import ApiError

_MOST_PARTS = 32


def _invalid_form(cause: str) -> ApiError:
    cure = "Send one part named file, as curl -F file=@data.csv does, or send the file as the whole body."
    return ApiError(400, "invalid_form", f"The multipart form {cause}. {cure}")


def split_form(body: bytes, content_type: str) -> tuple[bytes, bytes | None, list[tuple[str, str]]]:
    parts: list[tuple[bytes, bytes]] = []
    ended: list[bool] = []

    def keep(name: bytes | None, content: bytes | None) -> None:
        parts.append((name or b"", content or b""))
        if len(parts) > _MOST_PARTS:
            raise _invalid_form(f"has over {_MOST_PARTS} parts")

    def keep_field(field: Field) -> None:
        keep(field.field_name, field.value)

    def keep_file(file: File) -> None:
        file.file_object.seek(0)
        keep(file.field_name, file.file_object.read())

    try:
        parser = FormParser(
            "multipart/form-data",
            keep_field,
            keep_file,
            on_end=lambda: ended.append(True),
            boundary=parse_options_header(content_type)[1].get(b"boundary"),
            config={"MAX_MEMORY_FILE_SIZE": len(body)},
        )
        parser.write(body)
    except (FormParserError, ValueError):
        raise _invalid_form("is malformed") from None
    if not ended:
        raise _invalid_form("is cut short")
    files = [content for name, content in parts if name == b"file"]
    if len(files) != 1:
        raise _invalid_form(f"has {len(files)} parts named file")
    claims = [content for name, content in parts if name == b"claims"]
    if len(claims) > 1:
        raise _invalid_form(f"has {len(claims)} parts named claims")
    fields = [
        (name.decode(errors="replace"), value.decode(errors="replace"))
        for name, value in parts
        if name not in (b"file", b"claims")
    ]
    return files[0], claims[0] if claims else None, fields
