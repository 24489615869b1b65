"""rivet-mkhtml ignores the labels in a YODA file. It reads those of /NAME/... from NAME.plot."""

import re
from pathlib import Path

from .._library import BadInput
from .yoda_file import read_objects

_KEYS = ("Title", "XLabel", "YLabel", "LogX", "LogY")


def _texts(files: list[Path]) -> dict[Path, str]:
    sections: dict[Path, dict[str, str]] = {}
    for file in files:
        labelled = [o for o in read_objects(file) if o.annotation("YLabel") and "[" not in o.path]
        if not labelled:
            raise BadInput(f"{file} has no axis labels; 'ktmerge merge' adds them to older files")
        for table in labelled:
            lines = "".join(f"{k}={v}\n" for k in _KEYS if (v := table.annotation(k)))
            section = f"BEGIN PLOT {re.escape(table.path)}$\n{lines}END PLOT\n"
            name = table.path.strip("/").partition("/")[0]
            sections.setdefault(file.with_name(f"{name}.plot"), {})[table.path] = section
    return {path: "\n".join(by_path.values()) for path, by_path in sections.items()}


def write_beside(files: list[Path], overwrite: bool) -> list[Path]:
    texts = _texts(files)
    for path, text in texts.items():
        if not overwrite and path.exists() and path.read_bytes() != text.encode():
            raise BadInput(f"{path} exists; --force replaces it")
    for path, text in texts.items():
        path.write_bytes(text.encode())
    return list(texts)
