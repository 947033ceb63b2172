"""What makes ParaView ask a reader for new steps."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement

from simreaders.model.properties.series import FOLLOW_RUN

_MILLISECONDS = 2000


def add_following(proxy: Element, hints: Element) -> None:
    if proxy.find(f"*[@name='{FOLLOW_RUN.name}']") is not None:
        SubElement(hints, "LiveSource", interval=str(_MILLISECONDS))
