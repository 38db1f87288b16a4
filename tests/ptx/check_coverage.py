"""Fails unless the executor has run most of every kernel: check_coverage.py PTX_FOLDER COVERAGE."""

import re
import sys
from pathlib import Path

# The rest is for input that is hard to make up, and the slow paths of the mathematical library.
LEAST_SHARE = 0.8


def share_reached(record):
    reached = record.read_bytes() if record.exists() else b"\0"
    return sum(reached) / len(reached)


def main(ptx_folder, coverage):
    texts = [ptx.read_text(encoding="utf-8") for ptx in sorted(ptx_folder.glob("*.ptx"))]
    symbols = [symbol for text in texts for symbol in re.findall(r"\.entry\s+([\w$]+)", text)]
    shares = {symbol: share_reached(coverage / symbol) for symbol in symbols}
    for symbol, share in shares.items():
        print(f"{'ok' if share >= LEAST_SHARE else 'not covered'}: {share:.1%} of {symbol}")
    return 0 if shares and min(shares.values()) >= LEAST_SHARE else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
