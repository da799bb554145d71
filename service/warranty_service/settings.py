"""The API's settings, on top of those that it shares with workers."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import ByteSize, Field, SecretStr, ValidationInfo, field_validator

from warranty.schema.limits import Limits
from warranty_service.file_settings import FileSettings
from warranty_worker.settings import WorkerSettings

DEFAULT_REQUEST_BYTES = 64 * 2**20


def _parse_keys(entries: Iterable[str]) -> dict[str, str]:
    tenants: dict[str, str] = {}
    for place, entry in enumerate(entries, 1):
        tenant, _, key = (part.strip() for part in entry.partition(":"))
        if not (tenant and key):
            raise ValueError(f"entry {place} is not tenant:key; write tenant:key,tenant:key")
        if tenants.setdefault(key, tenant) != tenant:
            raise ValueError(f"entry {place} has another tenant's key; give each tenant its own")
    return tenants


def _entries(text: str) -> list[str]:
    return text.strip().rstrip(",").split(",")


def _entries_in(file: Path) -> list[str]:
    try:
        lines = map(str.strip, file.read_text("utf-8-sig").splitlines())
    except (OSError, UnicodeError) as error:
        raise ValueError(f"cannot read the file: {getattr(error, 'strerror', 'it is not UTF-8')}") from None
    if entries := [entry for line in lines if line and not line.startswith("#") for entry in _entries(line)]:
        return entries
    raise ValueError("the file holds no keys; write tenant:key on each line")


class Settings(WorkerSettings, FileSettings):
    model_config = WorkerSettings.model_config

    api_keys: SecretStr | None = None
    api_keys_file: Path | None = None
    allow_anonymous: bool = False
    public_url: str | None = None
    max_store_bytes: ByteSize | None = Field(None, gt=0)
    # A value in Redis holds at most 512 MB, and the request as understood can be longer than as sent.
    max_request_bytes: ByteSize = Field(ByteSize(DEFAULT_REQUEST_BYTES), gt=0, le=256 * 2**20)
    max_file_bytes: ByteSize | None = Field(None, gt=0)
    max_buffered_bytes: ByteSize | None = None
    max_connections: int = Field(4096, ge=1)
    read_timeout_seconds: float = Field(20, ge=1, le=3600)
    max_scenarios: int = Field(Limits.scenarios, ge=0)
    max_quotes: int = Field(Limits.quotes, ge=1)
    max_forecast_periods: int = Field(Limits.forecast_periods, ge=1)
    max_target_ess: int = Field(Limits.target_ess, ge=1)
    # Cancelling or deleting a batch is one step in the store, which answers nobody else meanwhile.
    max_batch_studies: int = Field(2000, ge=1, le=10_000)
    max_queued: int = Field(10_000, ge=0)
    max_close_products: int = Field(Limits.close_products, ge=1)
    max_queued_closes: int = Field(100, ge=0)

    @field_validator("api_keys")
    @classmethod
    def _are_keys(cls, keys: SecretStr | None) -> SecretStr | None:
        if keys is not None:
            _parse_keys(_entries(keys.get_secret_value()))
        return keys

    @field_validator("api_keys_file")
    @classmethod
    def _holds_keys(cls, file: Path | None, info: ValidationInfo) -> Path | None:
        if file is not None:
            if info.data.get("api_keys"):
                raise ValueError("WARRANTY_API_KEYS is set too; give the keys in one place")
            _parse_keys(_entries_in(file))
        return file

    @field_validator("max_buffered_bytes")
    @classmethod
    def _holds_a_body(cls, most: ByteSize | None, info: ValidationInfo) -> ByteSize | None:
        for name in ("max_request_bytes", "max_file_bytes"):
            if most is not None and most < (info.data.get(name) or 0):
                raise ValueError(f"give at least WARRANTY_{name.upper()}, or lower that too")
        return most

    @field_validator("public_url")
    @classmethod
    def _is_http_url(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or not url.isascii():
            raise ValueError("give the address that callers use, such as https://warranty.example.com")
        return url.rstrip("/")

    @cached_property
    def tenants_by_key(self) -> dict[str, str]:
        if self.api_keys_file:
            return _parse_keys(_entries_in(self.api_keys_file))
        return _parse_keys(_entries(self.api_keys.get_secret_value())) if self.api_keys else {}

    @property
    def is_shared(self) -> bool:
        """Whether there are several tenants, so that none may have the whole of anything."""
        return len(set(self.tenants_by_key.values())) > 1

    @cached_property
    def file_bytes(self) -> int:
        """Of an upload. Unless it is set, it is twice that of a request, or the same where that was lowered."""
        usual = self.max_request_bytes * (1 if self.max_request_bytes < DEFAULT_REQUEST_BYTES else 2)
        return int(self.max_file_bytes or min(usual, self.max_buffered_bytes or usual))

    @cached_property
    def limits(self) -> Limits:
        return Limits(
            rows=self.max_rows,
            scenarios=self.max_scenarios,
            quotes=self.max_quotes,
            forecast_periods=self.max_forecast_periods,
            target_ess=self.max_target_ess,
            close_products=self.max_close_products,
        )
