"""Read a mesh file with trimesh, and refuse the damage that trimesh would pass over in silence."""

import contextlib
import gc
import hashlib
import io
import itertools
import logging
import re
import struct
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np

from orbitfall.common import limits
from orbitfall.common.constants import Array
from orbitfall.common.errors import InputError, quoted
from orbitfall.spacecraft import triangles as geometry
from orbitfall.text import decoding

logging.getLogger("trimesh").propagate = False  # it logs tracebacks for materials, which are of no use here

_AGAIN = "Export it again."
_STL_HEADER_BYTES, _STL_TRIANGLE_BYTES = 84, 50
_STL_PIECE_CHARACTERS = 4_000_000  # trimesh makes several copies of a text, so it gets a long one in pieces
_PACKED_GLTF = {"KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"}
_INSTANCED_GLTF = "EXT_mesh_gpu_instancing"


class Mesh(NamedTuple):
    triangles: Array  # in the file's own unit and axes, with the transforms of its scene applied
    sizes: tuple[float, ...]  # along x, y and z
    sha256: str  # of the file, followed by any files that it refers to
    declared_unit: str | None


def _check_count(count: int, path: Path) -> None:
    if count > limits.MESH_TRIANGLES:
        raise InputError(
            f"{path}: has {count:,} triangles, over the limit of {limits.MESH_TRIANGLES:,}. Export it more coarsely, "
            "or without its inner parts."
        )


def _loaded(content: bytes, form: str, path: Path, beside: dict[str, bytes] | None = None) -> tuple[Array, str | None]:
    """Return the triangles of every part of the scene, each in its place, and the unit that the file declares."""
    import trimesh

    options: dict[str, Any] = {"process": False, "skip_materials": True, "resolver": beside}
    scene = trimesh.load_scene(io.BytesIO(content), form, **options)
    placed = [
        (scene.geometry[name], matrix) for matrix, name in (scene.graph[node] for node in scene.graph.nodes_geometry)
    ]
    parts = [(part, matrix) for part, matrix in placed if isinstance(part, trimesh.Trimesh) and len(part.faces)]
    _check_count(sum(len(part.faces) for part, _ in parts), path)
    found = [(np.asarray(part.vertices) @ matrix[:3, :3].T + matrix[:3, 3])[part.faces] for part, matrix in parts]
    return np.concatenate([np.empty((0, 3, 3)), *found]), parts[0][0].units if parts else None


def _plain_text(content: bytes, path: Path) -> str:
    """Return a text mesh in lower case. Its names play no part, so a file in any code page reads the same."""
    is_wide = b"\0" in content[:400]
    text = decoding.decode(content, str(path)) if is_wide else content.decode("ascii", "ignore")
    text = text.lower()
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\t", " ").replace(",", ".")  # some exporters write the decimal comma of their locale


def _stl_pieces(text: str) -> Iterator[bytes]:
    start = 0
    while start < len(text):
        end = text.find("endfacet", start + _STL_PIECE_CHARACTERS) % (len(text) + 1)
        corners = re.findall(r"^ *vertex .*\n", text[start:end], re.M)
        yield f"solid\n{''.join(corners)}endsolid".encode("ascii", "replace")
        start = end


def _stl(content: bytes, path: Path) -> Array:
    stated = int.from_bytes(content[_STL_HEADER_BYTES - 4 : _STL_HEADER_BYTES], "little")
    length = _STL_HEADER_BYTES + _STL_TRIANGLE_BYTES * stated
    if stated and 0 <= len(content) - length < _STL_TRIANGLE_BYTES:  # some exporters pad the end
        _check_count(stated, path)
        return _loaded(content[:length], "stl", path)[0]
    if b"facet" not in content[:4000].replace(b"\0", b"").lower():
        raise InputError(
            f"{path}: is empty, cut off or not an STL file. It has no facets as text, and its {len(content):,} bytes "
            f"do not hold the {stated:,} triangles that a binary header would state. {_AGAIN}"
        )
    text = _plain_text(content, path)
    if text.rfind("endsolid") < text.rfind("vertex "):
        raise InputError(f"{path}: ends before 'endsolid', so it is cut off. {_AGAIN}")
    _check_count(facets := text.count("endfacet"), path)
    triangles = np.concatenate([_loaded(piece, "stl", path)[0] for piece in _stl_pieces(text)])
    if len(triangles) != facets:
        raise InputError(f"{path}: has {facets:,} facets, but corners for {len(triangles):,}. {_AGAIN}")
    return triangles


def _obj_statements(text: str, path: Path) -> Iterator[str]:
    """Yield the vertices and faces, with nothing else on their lines.

    trimesh skips a short line, and counts a negative index from the end of the file and not from its own line.
    """
    vertices = faces = 0
    for number, line in enumerate(text.replace("\\\n", " ").split("\n"), 1):
        kind, *words = line.partition("#")[0].split() or [""]
        if kind in ("v", "f") and len(words) < 3:
            raise InputError(f"{path}, line {number}: {quoted(line)} needs three numbers. {_AGAIN}")
        if kind == "v":
            vertices += 1
            yield f"v {words[0]} {words[1]} {words[2]}\n"
        elif kind == "f":
            indices = [int(word.partition("/")[0]) for word in words]
            indices = [index + vertices + 1 if index < 0 else index for index in indices]
            if min(indices) < 1:
                raise InputError(f"{path}, line {number}: {quoted(line)} names a vertex that is not there. {_AGAIN}")
            faces += len(indices) - 2
            yield from (f"f {indices[0]} {b} {c}\n" for b, c in itertools.pairwise(indices[1:]))
        elif kind == "surf":
            raise InputError(f"{path}, line {number}: has a free-form surface. Export it as polygons.")
    _check_count(faces, path)


def _obj(content: bytes, path: Path) -> Array:
    text = _plain_text(content, path)
    _check_count(text.count("\nf "), path)
    return _loaded("".join(_obj_statements(text, path)).encode("ascii", "replace"), "obj", path)[0]


def _gltf_header(content: bytes, path: Path) -> str:
    if content.startswith(b"glTF"):
        return content[20 : 20 + struct.unpack_from("<I", content, 12)[0]].decode()
    return decoding.decode(content, str(path))


def _buffer_names(header: Any) -> list[str]:
    names = (buffer.get("uri", "data:") for buffer in header.get("buffers", ()))
    return [name for name in names if not name.startswith("data:")]


def _gltf_buffers(header: Any, path: Path) -> dict[str, bytes]:
    """Return the files that hold a glTF's vertices, by the names that it has for them."""
    if unread := (_PACKED_GLTF & set(header.get("extensionsRequired", ()))) or (
        {_INSTANCED_GLTF} & set(header.get("extensionsUsed", ()))
    ):
        raise InputError(f"{path}: uses {min(unread)}, which cannot be read. Export it without that option.")
    return {name: decoding.read_bytes(path.parent / unquote(name)) for name in _buffer_names(header)}


def _compact_3mf(content: bytes, path: Path) -> bytes:
    """Return the archive with only its models, and without their indentation, which would cost memory as XML nodes."""
    compact, count = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(compact, "w") as copy:
        if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
            raise InputError(f"{path}: unpacks to over {limits.FILE_BYTES / 1e6:g} MB. Export it more coarsely.")
        for name in archive.namelist():
            if name.lower().endswith((".model", ".rels")):
                text = re.sub(rb">\s+<", b"><", archive.read(name))
                if b"<!ENTITY" in text.replace(b"\0", b""):  # an entity can name another file
                    raise InputError(f"{path}: declares an XML entity, which is not read. {_AGAIN}")
                count += text.count(b"<triangle ")
                copy.writestr(name, text)
    _check_count(count, path)
    return compact.getvalue()


def _parsed(content: bytes, path: Path) -> tuple[Array, str | None, list[bytes]]:
    """Return the triangles, the unit that the file declares, and the contents of the files that it refers to."""
    form = path.suffix[1:].lower()
    if form in ("stl", "obj"):
        return (_stl if form == "stl" else _obj)(content, path), None, []
    if form == "3mf":
        triangles, unit = _loaded(_compact_3mf(content, path), form, path)
        gc.collect()  # the tree of XML is many times larger than the mesh, and only the collector frees it
        return triangles, unit, []
    header = _gltf_header(content, path)
    form, content = ("glb", content) if content.startswith(b"glTF") else ("gltf", header.encode())
    buffers = _gltf_buffers(decoding.parse_json(header, str(path)), path)
    return _loaded(content, form, path, buffers)[0], "m", list(buffers.values())


@contextlib.contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # trimesh raises whatever the damage happens to cause
        form = path.suffix[1:].upper()
        raise InputError(f"{path}: is damaged, or is not in the format {form}: {quoted(error)}. {_AGAIN}") from None


def referred_files(path: Path) -> list[str]:
    """Return the names of the other files that `read` would open for this mesh. None of them is opened here."""
    if path.suffix[1:].lower() not in ("gltf", "glb"):
        return []
    with _refusing_damage(path):
        return _buffer_names(decoding.parse_json(_gltf_header(decoding.read_bytes(path), path), str(path)))


def read(path: Path) -> Mesh:
    content = decoding.read_bytes(path)
    with _refusing_damage(path), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        triangles, unit, others = _parsed(content, path)
    if not np.isfinite(triangles).all():
        number = np.argmin(np.isfinite(triangles).all(axis=(1, 2))) + 1
        raise InputError(f"{path}: triangle {number:,} has a coordinate that is not a number. {_AGAIN}")
    triangles = triangles[geometry.area_vectors(triangles).any(axis=1)]
    if not len(triangles):
        raise InputError(f"{path}: holds no triangle with an area. Export the craft's surfaces, not points or lines.")
    sha256 = hashlib.sha256(content)
    for other in others:
        sha256.update(other)
    return Mesh(triangles, tuple(np.ptp(triangles, axis=(0, 1)).tolist()), sha256.hexdigest(), unit)
