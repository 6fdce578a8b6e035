"""Saves and loads plant files."""

from __future__ import annotations

import codecs
import os
import sys
from pathlib import Path

import tomli_w

from ..errors import BrineError, prefix_errors, without_hints
from ..immersion import Line, Tank
from ..output.files import atomic_write
from ..pipe import Flow, Network
from .job import Job
from .reading import from_document
from .schema import MAX_BYTES
from .writing import to_document

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_TOO_LARGE = f"over {MAX_BYTES // 10**6} MB, which is the limit for a plant file"


def _text(data: bytes) -> str:
    """The text of a file as editors on any system save it."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if is_wide else ("utf-8-sig", "cp1252"):
        try:
            return data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        except UnicodeError:
            continue
    raise BrineError("The file is not text. Save it in UTF-8.")


@without_hints()
def load(path: str | os.PathLike[str]) -> Network | Job:
    """Read a plant file. An error names the part and the key.

    Parameters
    ----------
    path : str or Path
        A TOML file of up to 5 MB.

    Returns
    -------
    Network or Job
        A `Job` is an immersion line or a tank. Either has the method `solve`.

    Examples
    --------
    >>> import tempfile
    >>> from brine_thermo import Brine
    >>> net = Network(Brine()).tank("a", P=2e5, T=288).tank("b", P=1e5, T=288).valve("V1", "a", "b", Kv=10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(net, f"{folder}/valve.toml")
    ...     list(load(f"{folder}/valve.toml").solve().links.index)
    ['V1']
    """
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    with prefix_errors(os.path.basename(path)):
        if len(data) > MAX_BYTES:
            raise BrineError(f"The file has {_TOO_LARGE}.", advice="Use a repeat for parts that are alike.")
        try:
            return from_document(tomllib.loads(_text(data)))
        except tomllib.TOMLDecodeError as error:
            raise BrineError(
                f"The file is not valid TOML: {error}.",
                advice='Names and quantities need straight quotation marks, as in length = "80m".',
            ) from None
        except (RecursionError, OverflowError):
            raise BrineError(
                "The file has lists that are nested too deeply, or a number that is too large."
            ) from None


@without_hints()
def save(item: Network | Job | Flow | Line | Tank, path: str | os.PathLike[str]) -> None:
    """Write a plant file, from which `load` gives the same object.

    Parameters
    ----------
    item : Network, Job, or the result of one
        For a result, the file has the inputs. For the finished design of a network, give `flow.network`.
    path : str or Path
        The file to write.

    Examples
    --------
    >>> import tempfile
    >>> from brine_thermo.immersion import Food, Slab, Stage, simulate_line
    >>> line = simulate_line(Food.named("carrot"), Slab(0.02), [Stage(None, h=0, duration=60)], T_initial=280)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(line, f"{folder}/line.toml")
    ...     load(f"{folder}/line.toml").kind
    'line'
    """
    if isinstance(item, Line | Tank) and item._inputs:
        item = Job("line" if isinstance(item, Line) else "tank", **item._inputs)
    elif isinstance(item, Flow) and item._network is not None:
        item = item._network
    if not isinstance(item, Network | Job):
        raise BrineError(
            "A plant file holds a Network, a Job, or a result of this release from one, not this "
            f"{type(item).__name__}."
        )
    data = tomli_w.dumps(to_document(item)).encode("utf-8")
    if len(data) > MAX_BYTES:
        raise BrineError(f"The file would have {_TOO_LARGE}.", advice="Pickle the network instead.")
    with atomic_write(Path(path)) as file:
        file.write(data)
