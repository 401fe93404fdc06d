"""Where compiled kernels are kept."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

CACHE_VARIABLE = "SADISPATCH_CACHE_DIR"


@cache
def cache_root() -> Path:
    """The user's cache folder, or a private temporary one where that cannot be written."""
    root = Path(os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_path("sadispatch", False))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        root = Path(tempfile.mkdtemp(prefix="sadispatch-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root


@cache
def cache_folder() -> Path:
    """Keyed on every kernel source, since numba misses edits to a helper in another file."""
    from importlib.metadata import version

    digest = hashlib.sha256(f"{sys.version} {version('numba')}".encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return cache_root() / f"kernels-{digest.hexdigest()[:16]}"
