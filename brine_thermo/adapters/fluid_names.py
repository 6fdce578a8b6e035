"""A brine as text in a host's files: a readable name, and an encoding that holds the whole brine."""

from __future__ import annotations

import base64
import hashlib
import json

from ..brine import Brine, access, ice, storage
from ..brine.access import require_single_brine
from ..errors import BrineError


def encode_brine(brine: Brine) -> str:
    """Text from which `decode_brine` rebuilds the brine in any process, with its methods and any fit."""
    return base64.urlsafe_b64encode(json.dumps(storage.as_data(brine)).encode()).decode()


def decode_brine(text: str) -> Brine:
    """The inverse of `encode_brine`."""
    try:
        return storage.from_data(json.loads(base64.urlsafe_b64decode(text)))
    except (KeyError, TypeError, ValueError) as error:
        raise BrineError(f"The stored brine cannot be read: {error}.") from None


def is_plain(brine: Brine) -> bool:
    """Whether the composition alone defines the brine: it has no user's fit, chosen methods or ice."""
    is_standard = all(solute.is_standard for solute in access.composition(brine))
    return is_standard and not access.chosen_methods(brine) and not ice.may_have(brine)


def fluid_name(brine: Brine) -> str:
    """A name such as "NaCl=0.1;CaCl2=0.15".

    A brine with chosen methods or a fit also gets a unique suffix.
    """
    shares = require_single_brine(brine).composition.items()
    text = ";".join(f"{solute}={w!r}" for solute, w in shares) or "water=1"
    return (
        text if is_plain(brine) else f"{text}#{hashlib.sha256(encode_brine(brine).encode()).hexdigest()[:8]}"
    )
