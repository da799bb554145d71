"""The bounds on a file that is read, which the commands honour as the service does."""

from functools import cached_property

from pydantic import ByteSize, Field
from pydantic_settings import BaseSettings, SettingsConfigDict

from warranty.files import FileLimits


class FileSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="WARRANTY_", env_ignore_empty=True, frozen=True)

    max_file_rows: int | None = Field(None, ge=1)
    max_rows: int = Field(FileLimits.data_rows, ge=1)
    max_unpacked_bytes: ByteSize = Field(ByteSize(FileLimits.unpacked_bytes), gt=0)

    @cached_property
    def file_limits(self) -> FileLimits:
        """Whoever lowered the limit on a request's rows, and set none for files, meant it for both."""
        usual = self.max_rows if self.max_rows < FileLimits.data_rows else max(self.max_rows, FileLimits.file_rows)
        return FileLimits(self.max_file_rows or usual, self.max_rows, int(self.max_unpacked_bytes))
