"""Paths, the sample, and the Rust commands."""

import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "training-sets" / "sample"
METHODS = ["fast", "balanced", "best"]


def sample(language):
    files = sorted((SAMPLE / language).glob("*.jsonl"))
    return [json.loads(line)["text"] for file in files for line in file.read_bytes().splitlines()]


def run(program, *arguments, stdin=b""):
    """Return the output of syl or syl-train."""
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    command = [target / "release" / program, *arguments]
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout
