"""Paths, the sample, and the Rust commands."""

import json
import os
import random
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = ROOT / "training-sets" / "sample"
METHODS = ["fast", "balanced", "best"]


def sample(language):
    files = sorted((SAMPLE / language).glob("*.jsonl"))
    return [json.loads(line)["text"] for file in files for line in file.read_bytes().splitlines()]


def events(seed, count):
    """Return JSON documents, as a service would write them."""
    rng = random.Random(seed)
    words = sample("en")[0].split()[:40]

    def event():
        key, user = f"{rng.getrandbits(32):08x}", rng.randrange(100_000)
        note = " ".join(rng.choices(words, k=5))
        return json.dumps({"id": key, "user": user, "note": note, "url": f"/users/{user}/{key}"})

    return [event() for _ in range(count)]


def events_and_prose(seed, count):
    """Return a text that is unlike the events, which the efforts code apart, and then events."""
    return [sample("en")[1][:200], *events(seed, count)]


def run(program, *arguments, stdin=b""):
    """Return the output of syl or syl-train."""
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    command = [target / "release" / program, *arguments]
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout
