"""Builds the Dockerfile, and gives the command that runs a program in the image, on this machine's own network."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness.live import ROOT

_TAG = "warranty-check"
_BASE = re.search(r"^FROM (\S+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)[1]
_AUTHORITIES = Path("/etc/ssl/certs/ca-certificates.crt")


def _output(*command):
    return subprocess.check_output(list(map(str, command)), text=True).strip()


def _run(*command):
    subprocess.run(list(map(str, command)), check=True)


def _as_flags(settings):
    return [f"--env={name}={value}" for name, value in settings.items()]


def running_engine():
    """A client may be installed with no engine behind it."""
    for name in ("docker", "podman"):
        if shutil.which(name) and subprocess.run([name, "info"], capture_output=True).returncode == 0:
            return name
    return None


class EngineImage:
    def __init__(self, engine):
        self.about = f"{engine}, on {_BASE}"
        self._engine = engine
        _run(engine, "build", "--tag", _TAG, ROOT)
        self.config = json.loads(_output(engine, "image", "inspect", _TAG))[0]["Config"]

    def command(self, program, *arguments, settings):
        options = ["--rm", "--init", "--network=host", "--cap-drop=ALL", f"--entrypoint={program}"]
        return [self._engine, "run", *options, *_as_flags(settings), _TAG, *arguments]


class StandInImage:
    """With no engine and no registry: Debian's own Python stands in for the base, under the base's name."""

    def __init__(self, folder, system):
        """`system` holds the stand-in's files, and is made unless it exists. The rest is kept in `folder`."""
        self.about = f"buildah, on a stand-in for {_BASE}"
        # A store of its own, so that the stand-in can never be taken for the real base.
        self._buildah = ["buildah", "--storage-driver=vfs", "--root", folder / "images", "--runroot", folder / "state"]
        if not system.exists():
            _bootstrap(system)
        base = _output(*self._buildah, "from", "scratch")
        _output(*self._buildah, "add", "--quiet", base, system, "/")
        _output(*self._buildah, "config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", base)
        _output(*self._buildah, "commit", "--quiet", "--rm", base, _BASE)
        _run(*self._buildah, "bud", "--pull-never", "--isolation=chroot", "--tag", _TAG, ROOT)
        self.config = json.loads(_output(*self._buildah, "inspect", "--type=image", _TAG))["OCIv1"]["config"]

    def command(self, program, *arguments, settings):
        container = _output(*self._buildah, "from", "--pull-never", _TAG)
        return [*self._buildah, "run", "--isolation=chroot", *_as_flags(settings), container, "--", program, *arguments]


def _bootstrap(system):
    unfinished, suite = system.with_name(f"{system.name}.partial"), _BASE.rpartition("-")[2]
    _run("debootstrap", "--variant=minbase", "--include=python3,python3-venv,ca-certificates", suite, unfinished)
    (unfinished / "usr/local/bin/python").symlink_to("/usr/bin/python3")
    for package in unfinished.glob("var/cache/apt/archives/*.deb"):
        package.unlink()
    # Its pip asks the index that this machine's does, and trusts the same authorities.
    shutil.copy(_AUTHORITIES, unfinished / _AUTHORITIES.relative_to("/"))
    index = re.findall(r"\.index-url='(.*)'", _output(sys.executable, "-m", "pip", "config", "list"))
    lines = ["[global]", f"cert = {_AUTHORITIES}", *(f"index-url = {url}" for url in index[-1:])]
    (unfinished / "etc/pip.conf").write_text("\n".join(lines) + "\n")
    unfinished.rename(system)
