"""Measures Python's batches beside Rust's, and its single calls beside zstandard's."""

import json
import os
import subprocess
import tempfile
from collections import deque
from collections.abc import Callable
from pathlib import Path

import pyarrow as pa
import zstandard

import common
import syllabary

ROOT = Path(__file__).resolve().parents[2]
RUST = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/examples/rust-batch"

# Those that are compared take turns, so that a change in the machine's speed reaches them all.
TURNS = 12
SECONDS_A_TURN = 0.05

Call = Callable[[bytes], bytes]


def rounds(work: Callable[[], object]) -> int:
    return max(1, int(SECONDS_A_TURN / common.seconds(work)))


def batch_rows(codec: syllabary.Codec, texts: list[str], folder: Path) -> None:
    array = pa.array(texts, pa.string())
    packed = codec.compress_batch(array)
    records = packed.to_pylist()
    common.check(codec.decompress_batch(packed, text=True).equals(array), codec.method)
    calls: list[Callable[[], object]] = [
        lambda: codec.compress_batch(array),
        lambda: codec.decompress_batch(packed),
        lambda: codec.decompress_batch(packed, text=True),
        lambda: codec.compress_batch(texts),
        lambda: codec.decompress_batch(records, text=True),
    ]
    count = max(2, rounds(calls[0]))
    command = [RUST, folder / "models.syld", codec.method, folder / "texts.json", str(count)]
    turns = [
        [float(time) for time in subprocess.check_output(list(map(str, command))).split()]
        + [common.seconds(call, count) for call in calls]
        for _ in range(TURNS)
    ]
    megabytes = sum(len(text.encode()) for text in texts) / 1e6
    rust_in, rust_out, arrow_in, arrow_out, text_out, list_in, list_out = (
        megabytes / min(times) for times in zip(*turns, strict=True)
    )
    for call, rust, arrow, plain in [
        ("compress", rust_in, arrow_in, f"{list_in:,.1f}"),
        ("decompress", rust_out, arrow_out, ""),
        ("decompress to text", rust_out, text_out, f"{list_out:,.1f}"),
    ]:
        share = f"{arrow / rust:.0%}"
        common.row(f"`{codec.method}`", call, f"{rust:,.1f}", f"{arrow:,.1f}", share, plain)


def single_rows(codecs: dict[str, tuple[Call, Call]], texts: list[bytes]) -> None:
    def microseconds(call: Call, values: list[bytes]) -> float:
        def work() -> None:
            deque(map(call, values), 0)

        return common.seconds(work, rounds(work)) * 1e6 / len(values)

    packed = {name: list(map(compress, texts)) for name, (compress, _) in codecs.items()}
    turns: dict[str, list[tuple[float, float]]] = {name: [] for name in codecs}
    for _ in range(TURNS):
        for name, (compress, decompress) in codecs.items():
            turn = microseconds(compress, texts), microseconds(decompress, packed[name])
            turns[name].append(turn)
    for name, (_, decompress) in codecs.items():
        common.check(list(map(decompress, packed[name])) == texts, name)
        bpc = 8 * sum(map(len, packed[name])) / sum(map(len, texts))
        least = (f"{min(times):,.2f}" for times in zip(*turns[name], strict=True))
        common.row(name, f"{bpc:.2f}", *least)


def zstd_dictionary(corpus: Path) -> zstandard.ZstdCompressionDict:
    """Train 110 KiB on the text of our own dictionary, cut into pieces of 1,000 bytes."""
    texts = (text.encode() for text in common.documents(corpus.glob("train/*.jsonl")))
    pieces = [text[at : at + 1000] for text in texts for at in range(0, len(text), 1000)]
    return zstandard.train_dictionary(112_640, list(pieces))


def zstd_calls(trained: zstandard.ZstdCompressionDict, level: int) -> tuple[Call, Call]:
    """Reuse both contexts, and write no header but the length, which decompress() needs."""
    bare = zstandard.FORMAT_ZSTD1_MAGICLESS
    settings = zstandard.ZstdCompressionParameters.from_level(
        level, dict_size=len(trained), format=bare, write_content_size=1, write_dict_id=0
    )
    prepared = zstandard.ZstdCompressionDict(trained.as_bytes())
    prepared.precompute_compress(compression_params=settings)
    compressor = zstandard.ZstdCompressor(dict_data=prepared, compression_params=settings)
    decompressor = zstandard.ZstdDecompressor(prepared, format=bare)
    return compressor.compress, decompressor.decompress


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--class", dest="size", default="100b-1kb", help="the size class")
    parser.add_argument("-m", "--methods", default="fast,balanced,best")
    parser.add_argument("--copies", type=int, default=1, help="repeat the texts in each batch")
    parser.add_argument("--only", choices=["batches", "singles"])
    arguments = parser.parse_args()
    dictionary = common.dictionary(arguments.dictionary)
    codecs = [dictionary.codec(method) for method in arguments.methods.split(",")]
    texts = common.documents([arguments.corpus / "dev" / f"{arguments.size}.jsonl"])
    encoded = [text.encode() for text in texts]
    print(f"{len(texts):,} texts, {sum(map(len, encoded)):,} bytes")

    if arguments.only != "singles":
        if not RUST.exists():
            parser.error("first run: cargo build --release -p syllabary-python --examples")
        common.header("Method", "Call", "Rust MB/s", "Arrow MB/s", "Of Rust", "List MB/s")
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            dictionary.save(folder / "models.syld")
            (folder / "texts.json").write_text(json.dumps(texts * arguments.copies))
            for codec in codecs:
                batch_rows(codec, texts * arguments.copies, folder)

    if arguments.only != "batches":
        common.header("Codec", "Bits per byte", "µs to compress", "µs to decompress")
        trained = zstd_dictionary(arguments.corpus)
        ours = {f"`{codec.method}`": (codec.compress, codec.decompress) for codec in codecs}
        peers = {f"`zstandard`, level {level}": zstd_calls(trained, level) for level in (3, 19)}
        single_rows(ours | peers, encoded)


if __name__ == "__main__":
    main()
