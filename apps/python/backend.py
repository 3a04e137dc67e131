"""Builds the wheel, as PEP 517 describes.

The wheel is the Python sources and the built command line, which lies outside this folder. Zipping them takes no build
tool, so the package installs without a network in any environment.
"""

import base64
import hashlib
import tomllib
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMMAND_LINE = HERE.parent / "cli" / "dist"
WHEEL = "Wheel-Version: 1.0\nGenerator: minorant\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


class UnsupportedOperation(Exception):
    """Tells a front end to build the wheel straight from the checkout."""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    files = _contents(HERE / "src" / "minorant", "minorant") | _contents(COMMAND_LINE, "minorant/dist")
    return _write(Path(wheel_directory), files)


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return _write(Path(wheel_directory), {"minorant.pth": bytes(HERE / "src")})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("The sources of this package are the whole checkout. Build a wheel instead.")


def _contents(folder: Path, prefix: str) -> dict[str, bytes]:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix != ".pyc")
    return {f"{prefix}/{path.relative_to(folder).as_posix()}": path.read_bytes() for path in paths}


def _write(folder: Path, files: dict[str, bytes]) -> str:
    if not (COMMAND_LINE / "main.js").is_file():
        raise SystemExit('The command line is not built. Run "npm run setup" in the root of the checkout first.')
    project = tomllib.loads((HERE / "pyproject.toml").read_text("utf-8"))["project"]
    metadata = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {project['version']}",
        f"Summary: {project['description']}",
        f"License: {project['license']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {requirement}" for requirement in project["dependencies"]),
    ]
    for extra, requirements in project["optional-dependencies"].items():
        metadata += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {r}; extra == "{extra}"' for r in requirements)]
    metadata += ["Description-Content-Type: text/markdown", "", (HERE / project["readme"]).read_text("utf-8")]

    stem = f"{project['name']}-{project['version']}"
    info = f"{stem}.dist-info"
    files = files | {
        f"{info}/METADATA": "\n".join(metadata).encode(),
        f"{info}/WHEEL": WHEEL.encode(),
        f"{info}/LICENSE": (HERE.parents[1] / "LICENSE").read_bytes(),
    }
    record = "".join(f"{path},sha256={_digest(content)},{len(content)}\n" for path, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    name = f"{stem}-py3-none-any.whl"
    with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, content in files.items():
            wheel.writestr(path, content)
    return name


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
