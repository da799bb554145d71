"""Reads an uploaded file, from bytes to bytes, in a helper process."""

from warranty.files import FileRefused, ReadOptions, read_life_data
from warranty_service.api.compute.multipart import split_form
from warranty_service.api.errors import ApiError, validated_parameters


def read_file(
    body: bytes, content_type: str, parameters: list[tuple[str, str]], max_rows: int, max_unpacked_bytes: int
) -> bytes:
    claims = None
    if content_type.lower().startswith("multipart/"):
        body, claims, fields = split_form(body, content_type)
        parameters = parameters + fields
    options = validated_parameters(ReadOptions, parameters)
    try:
        return read_life_data(
            body, options, claims=claims, max_rows=max_rows, max_unpacked_bytes=max_unpacked_bytes
        ).to_json()
    except FileRefused as refused:
        raise ApiError.of(refused) from None
