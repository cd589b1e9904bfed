"""Names that a user chooses, and that Windows will not have for a file."""

import re
import sys

# It takes a file of such a name for a device, whatever its ending.
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)")


def is_reserved(name: str) -> bool:
    return bool(_DEVICE.match(name))


def is_reserved_here(name: str) -> bool:
    return sys.platform == "win32" and is_reserved(name)
