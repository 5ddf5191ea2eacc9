"""Writes sample/events.jsonl: made-up requests to a shop's service, the same on every run."""

import json
import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

REQUESTS = [
    ("GET", "/api/products/{}", 200, 30),
    ("GET", "/api/products/{}/reviews", 200, 10),
    ("GET", "/api/orders/{}", 200, 12),
    ("GET", "/api/orders/{}", 404, 2),
    ("POST", "/api/carts/{}/items", 201, 12),
    ("POST", "/api/carts/{}/checkout", 200, 5),
    ("POST", "/api/carts/{}/checkout", 402, 1),
    ("DELETE", "/api/carts/{}", 204, 3),
    ("GET", "/api/users/{}/addresses", 500, 1),
]
CLIENTS = ["web", "web", "ios", "android"]
REGIONS = ["eu-west", "eu-north", "us-east"]


def main() -> None:
    """Write a thousand records."""
    rng, time, lines = random.Random(1), datetime(2026, 3, 2, tzinfo=UTC), []
    for verb, path, status, _ in rng.choices(REQUESTS, [row[3] for row in REQUESTS], k=1000):
        time += timedelta(seconds=rng.randrange(1200))
        event = {
            "time": time.strftime("%Y-%m-%dT%H:%M:%SZ"),
            "level": "info" if status < 400 else "warning" if status < 500 else "error",
            "method": verb,
            "path": path.format(rng.randrange(1000, 100_000)),
            "status": status,
            "ms": round(rng.lognormvariate(3.5, 0.8)),
            "user": rng.randrange(1, 50_000),
            "client": rng.choice(CLIENTS),
            "region": rng.choice(REGIONS),
            "trace": f"{rng.getrandbits(48):012x}",
        }
        lines.append(json.dumps(event, separators=(",", ":")) + "\n")
    (Path(__file__).parent / "sample" / "events.jsonl").write_bytes("".join(lines).encode())


if __name__ == "__main__":
    main()
