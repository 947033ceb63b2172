"""What makes ParaView ask a reader for new steps."""

from __future__ import annotations

from xml.etree.ElementTree import Element


def add_following(proxy: Element, hints: Element) -> None:
    pass
