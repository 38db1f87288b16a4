import os
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.getenv("RAYGEM_BUILD_DIR") or SOURCE / "build").resolve()
EMULATOR = BUILD / "tests/emulator/libraygem_cuda_emulated.so"
