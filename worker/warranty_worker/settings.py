"""The settings that workers and the API share. Each is the environment variable WARRANTY_<NAME>."""

import hashlib
import os
from functools import cached_property
from pathlib import Path
from typing import Any, Self
from urllib.parse import parse_qs, quote, urlsplit

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from redis import ConnectionPool, RedisError
from redis.asyncio import ConnectionPool as AsyncConnectionPool
from redis.connection import parse_url

_LONGEST_SOCKET_PATH = 100  # bytes; the kernel allows 104 on macOS and 108 on Linux
# Beside those that start with ssl_. redis-py takes others as objects, or changes its replies for them.
_URL_OPTIONS = (
    *("db", "username", "password", "client_name", "lib_name", "lib_version", "protocol", "max_connections"),
    *("socket_timeout", "socket_connect_timeout", "socket_keepalive", "socket_read_size"),
    *("health_check_interval", "retry_on_timeout"),
)


class WrongSettings(Exception):
    """Its text names each setting and its cure, and quotes no value."""


def _check_url(url: str) -> None:
    """No message quotes the URL or the library, since either may hold the password."""
    try:
        parse_url(url)  # type: ignore[no-untyped-call]
    except ValueError:
        raise ValueError("give redis://[:password@]host:port/db, rediss://… or unix:///path") from None
    for name in parse_qs(urlsplit(url).query):
        if name == "ssl" or (name.startswith("ssl_") and not url.startswith("rediss:")):
            raise ValueError("for TLS, start it with rediss:// and leave out ssl=…; without TLS, leave out ssl_… too")
        if name == "decode_responses":
            raise ValueError("leave out decode_responses, since the store holds bytes that are not text")
        if name not in _URL_OPTIONS and not name.startswith("ssl_"):
            raise ValueError(f"after the ?, give only {', '.join(_URL_OPTIONS)} or ssl_…")
    try:
        for pool in (ConnectionPool, AsyncConnectionPool):
            pool.from_url(url).make_connection()
    except (TypeError, ValueError, RedisError):
        raise ValueError(
            "redis-py does not take one of the options after the ?; check their names and values"
        ) from None


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "warranty"


class WorkerSettings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="WARRANTY_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True, allow_inf_nan=False
    )

    redis_url: str | None = Field(None, repr=False)
    data_dir: Path = Field(default_factory=_default_data_dir)
    max_study_seconds: float = Field(120, gt=0, le=86_400)
    max_close_seconds: float = Field(1800, gt=0, le=86_400)
    max_attempts: int = Field(5, ge=1)
    lease_seconds: float = Field(10, ge=1, le=86_400)
    reconcile_seconds: float = Field(1, ge=0.1, le=86_400)
    retention_days: float | None = Field(None, gt=0, le=36_500)
    celery_tools: bool = False

    @classmethod
    def load(cls, **overrides: Any) -> Self:
        try:
            return cls(**overrides)
        except ValidationError as error:
            causes = (
                f"WARRANTY_{str(e['loc'][0]).upper()}: {e['msg'].removeprefix('Value error, ')}."
                for e in error.errors()
            )
            raise WrongSettings("\n".join(causes)) from None

    @field_validator("redis_url")
    @classmethod
    def _is_redis_url(cls, url: str | None) -> str | None:
        if url:
            _check_url(url)
        return url

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().resolve()

    def max_seconds(self, kind: str) -> float:
        """The time limit of a kind of job."""
        return float(getattr(self, f"max_{kind}_seconds"))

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
