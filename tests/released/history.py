"""The files of each release, from git."""

import functools
import io
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
RELEASES = ["3c1fe7b", "0b96961"]
WITH_LECTURES = ["0b96961"]  # 3c1fe7b had chapters, which rebuilt the library


@functools.cache
def _archive(commit):
    command = ["git", "-c", "core.autocrlf=false", "archive", commit]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    if done.returncode:
        pytest.skip("needs the whole git history", allow_module_level=True)
    return done.stdout


@functools.cache
def notebooks(commit):
    "The bytes of each of a release's notebooks, by its name from nbs/."
    with tarfile.open(fileobj=io.BytesIO(_archive(commit))) as files:
        return {
            member.name.removeprefix("nbs/"): files.extractfile(member).read()
            for member in files
            if member.name.startswith("nbs/") and member.name.endswith(".ipynb")
        }


def check_out(commit, folder):
    "Write a release into `folder`. Python started there imports that demolit."
    with tarfile.open(fileobj=io.BytesIO(_archive(commit))) as files:
        files.extractall(folder, filter="data")
    return folder


def lab_copy(commit, folder, scratch):
    "The copy of the notebooks that a release's own `demolit lab` makes in `folder`."
    code = "import sys; from demolit.app.lab import prepare; prepare(sys.argv[1])"
    release = check_out(commit, scratch / commit)
    subprocess.run([sys.executable, "-c", code, folder], cwd=release, check=True)
    return folder
