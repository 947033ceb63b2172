"""The proxies of the filters."""

from __future__ import annotations

from xml.etree.ElementTree import Element


def filter_proxies() -> list[Element]:
    return []
