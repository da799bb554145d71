"""The API's settings, on top of those that it shares with workers."""

from functools import cached_property
from urllib.parse import urlsplit

from pydantic import ByteSize, Field, SecretStr, field_validator

from warranty.schema.limits import Limits
from warranty_worker.settings import WorkerSettings


def _parse_keys(text: str) -> dict[str, str]:
    tenants: dict[str, str] = {}
    for place, entry in enumerate(text.strip().rstrip(",").split(","), 1):
        tenant, _, key = (part.strip() for part in entry.partition(":"))
        if not (tenant and key):
            raise ValueError(f"entry {place} is not tenant:key; write tenant:key,tenant:key")
        if tenants.setdefault(key, tenant) != tenant:
            raise ValueError(f"entry {place} has another tenant's key; give each tenant its own")
    return tenants


class Settings(WorkerSettings):
    api_keys: SecretStr | None = None
    allow_anonymous: bool = False
    public_url: str | None = None
    max_store_bytes: ByteSize | None = Field(None, gt=0)
    # A value in Redis holds at most 512 MB, and the request as understood can be longer than as sent.
    max_request_bytes: ByteSize = Field(ByteSize(64 * 2**20), gt=0, le=256 * 2**20)
    max_unpacked_bytes: ByteSize = Field(ByteSize(256 * 2**20), gt=0)
    max_rows: int = Field(Limits.rows, ge=1)
    max_scenarios: int = Field(Limits.scenarios, ge=0)
    max_quotes: int = Field(Limits.quotes, ge=1)
    max_forecast_periods: int = Field(Limits.forecast_periods, ge=1)
    max_target_ess: int = Field(Limits.target_ess, ge=1)
    max_queued: int = Field(10_000, ge=0)

    @field_validator("api_keys")
    @classmethod
    def _are_keys(cls, keys: SecretStr | None) -> SecretStr | None:
        if keys is not None:
            _parse_keys(keys.get_secret_value())
        return keys

    @field_validator("public_url")
    @classmethod
    def _is_http_url(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or not url.isascii():
            raise ValueError("give the address that callers use, such as https://warranty.example.com")
        return url.rstrip("/")

    def tenants_by_key(self) -> dict[str, str]:
        return _parse_keys(self.api_keys.get_secret_value()) if self.api_keys else {}

    @cached_property
    def limits(self) -> Limits:
        return Limits(
            rows=self.max_rows,
            scenarios=self.max_scenarios,
            quotes=self.max_quotes,
            forecast_periods=self.max_forecast_periods,
            target_ess=self.max_target_ess,
        )
