"""Checks that the folders depend one way: layers.py [ROOT].

The order is the table under "Folders" in docs/architecture.md. A file may include, import or call
only what is in its own folder or in one above it. Calls count, because a public header would
otherwise hide a way back. No file may reach itself through includes or imports.
"""

import ast
import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

TREES = ("include", "kernels", "host", "python")
C_SUFFIXES = (".c", ".h", ".cu", ".def")
# The command line uses the library as any other program does. It shares two inline headers.
CLIENT = "host/cli/"
OPEN_TO_CLIENT = (CLIENT, "include/", "host/base/unicode.h", "host/base/companion.h")

FOLDER_ROW = re.compile(r"^\| `([\w/]+/)` \|", re.MULTILINE)
INCLUDE = re.compile(r'^\s*#\s*include\s*(?:"([^"]+)"|<((?:host|kernels|ktmerge)/[^>]+)>)', re.M)
COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:[^"\\\n]|\\.)*"', re.DOTALL)
DEFINITION = re.compile(r"^(?!static|typedef)(?:\w[\w *]*?)?\b(ktm_\w+)\([^;{]*\{", re.MULTILINE)
NAME = re.compile(r"\bktm_\w+")


def listed_folders(root: Path) -> list[str]:
    section = (root / "docs/architecture.md").read_text().split("\n## Folders\n")[1]
    return FOLDER_ROW.findall(section.split("\n## ")[0])


def folder_of(file: str, folders: list[str]) -> str | None:
    return max((folder for folder in folders if file.startswith(folder)), key=len, default=None)


def included_by(file: str, text: str, files: set[str]) -> Iterator[str]:
    for quoted, bracketed in INCLUDE.findall(text):
        name = quoted or bracketed
        places = (f"{file.rpartition('/')[0]}/{name}", f"include/{name}")
        yield next((place for place in places if place in files), name)


def imported_by(file: str, text: str, files: set[str]) -> Iterator[str]:
    def file_of(parts: list[str]) -> str | None:
        stem = "/".join(parts)
        return next((f for f in (f"{stem}.py", f"{stem}/__init__.py") if f in files), None)

    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            found = [file_of(["python", *alias.name.split(".")]) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parts = file.split("/")[: -node.level] if node.level else ["python"]
            parts += node.module.split(".") if node.module else []
            found = [file_of([*parts, alias.name]) or file_of(parts) for alias in node.names]
        else:
            continue
        yield from filter(None, found)


def calls_of(texts: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    """Each file, a function that it names, and the file that defines that."""
    code = {f: COMMENT_OR_STRING.sub("", t) for f, t in texts.items() if f.startswith("host/")}
    home = {n: f for f, text in code.items() if f.endswith(".c") for n in DEFINITION.findall(text)}
    for file, text in code.items():
        for name in sorted(set(NAME.findall(text)) & home.keys()):
            yield file, name, home[name]


def faults_in(root: Path) -> Iterator[str]:
    folders = listed_folders(root)
    texts = {
        path.relative_to(root).as_posix(): path.read_text()
        for tree in TREES
        for path in sorted((root / tree).rglob("*"))
        if path.suffix in (*C_SUFFIXES, ".py")
    }
    place = {file: folder_of(file, folders) for file in texts}
    yield from (f"{file} is in no folder of the table" for file in texts if not place[file])
    yield from (f"{folder} holds no source" for folder in folders if folder not in place.values())
    rank = {file: folders.index(folder) for file, folder in place.items() if folder}

    uses = {
        file: set((imported_by if file.endswith(".py") else included_by)(file, text, set(texts)))
        for file, text in texts.items()
    }
    for file in rank:
        for used in sorted(uses[file]):
            if used not in texts:
                yield f"{file} includes {used}, which is not a path from the root"
            elif rank.get(used, 0) > rank[file]:
                yield f"{file} uses {used}, but {place[used]} is below {place[file]}"
            elif place[file] == CLIENT and not used.startswith(OPEN_TO_CLIENT):
                yield f"{file} uses {used}, but {place[file]} has only the public API"
    for file, name, home in calls_of(texts):
        if rank.get(home, 0) > rank.get(file, len(folders)):
            yield f"{file} calls {name}, but {place[home]} is below {place[file]}"
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield "a cycle: " + " -> ".join(reversed(error.args[1]))


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    faults = list(faults_in(root))
    for fault in faults:
        print(fault, file=sys.stderr)
    print(f"layers: {len(faults)} faults against the table in docs/architecture.md")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
