"""Reads an uploaded file, from bytes to bytes, in a helper process."""

from collections.abc import Callable

from warranty.files import FileLimits, FileRefused, LedgerFile, LifeDataFile, ReadOptions
from warranty_service.api.compute.multipart import split_form
from warranty_service.api.errors import ApiError, validated_parameters

Reader = Callable[..., LifeDataFile | LedgerFile]


def read_file(
    body: bytes, content_type: str, parameters: list[tuple[str, str]], read: Reader, limits: FileLimits
) -> bytes:
    claims = None
    if content_type.lower().startswith("multipart/"):
        body, claims, fields = split_form(body, content_type)
        parameters = parameters + fields
    options = validated_parameters(ReadOptions, parameters)
    try:
        try:
            # A browser sends a file input that was left empty as an empty part.
            return read(body, options, claims=claims or None, limits=limits).to_json()
        except FileRefused as refused:
            if claims != b"" or refused.code not in ("unknown_layout", "survivors_missing"):
                raise
            # The file cannot stand alone, so what is wrong is that the other is empty.
            return read(body, options, claims=claims, limits=limits).to_json()
    except FileRefused as refused:
        raise ApiError.of(refused) from None
