"""The parts of a page that are generated from result tables. Each stands between two comments that name it."""

import re
from collections.abc import Mapping

BLOCK = re.compile(r"^(<!-- generated: ([\w.]+) -->\n).*?^(<!-- end -->)$", re.MULTILINE | re.DOTALL)


def block_names(page: str) -> list[str]:
    """Return the names of a page's blocks."""
    return [found[2] for found in BLOCK.finditer(page)]


def with_blocks(page: str, blocks: Mapping[str, str]) -> str:
    """Return the page with these blocks written afresh. Its other blocks stay as they are."""

    def renewed(found: re.Match[str]) -> str:
        return f"{found[1]}\n{blocks[found[2]].strip()}\n\n{found[3]}" if found[2] in blocks else found[0]

    return BLOCK.sub(renewed, page)
