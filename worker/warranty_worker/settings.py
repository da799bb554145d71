"""The settings that workers and the API share. Each is the environment variable WARRANTY_<NAME>."""

import hashlib
import os
from functools import cached_property
from pathlib import Path
from urllib.parse import quote

from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from redis.connection import parse_url

_LONGEST_SOCKET_PATH = 100  # bytes; the kernel allows 104 on macOS and 108 on Linux


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "warranty"


class WorkerSettings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="WARRANTY_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True, allow_inf_nan=False
    )

    redis_url: str | None = Field(None, repr=False)
    data_dir: Path = Field(default_factory=_default_data_dir)
    max_study_seconds: float = Field(120, gt=0, le=86_400)
    max_attempts: int = Field(5, ge=1)
    lease_seconds: float = Field(10, ge=1, le=86_400)
    reconcile_seconds: float = Field(1, ge=0.1, le=86_400)
    retention_days: float | None = Field(None, gt=0, le=36_500)

    @field_validator("redis_url")
    @classmethod
    def _is_redis_url(cls, url: str | None) -> str | None:
        try:
            if url:
                parse_url(url)  # type: ignore[no-untyped-call]
        except ValueError:
            # The library's message may quote the password.
            raise ValueError("give redis://[:password@]host:port/db, rediss://… or unix:///path") from None
        return url

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().resolve()

    @cached_property
    def store_dir(self) -> Path:
        return self.data_dir / "store"

    @property
    def store_socket(self) -> Path:
        """Where the embedded store listens: beside its files, unless that path is too long for a socket."""
        beside = self.store_dir / "socket"
        if len(bytes(beside)) <= _LONGEST_SOCKET_PATH:
            return beside
        return Path("/tmp", f"warranty-{os.getuid()}-{hashlib.sha256(bytes(beside)).hexdigest()[:16]}", "socket")

    @property
    def store_url(self) -> str:
        return self.redis_url or f"unix://{quote(str(self.store_socket))}"
