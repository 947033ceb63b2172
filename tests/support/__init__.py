"""Helpers that the tests share."""

from simreaders.formats import FORMATS

FORMAT_NAMES = {each.__module__.split(".")[2]: each for each in FORMATS}
FORMAT_NAMES = {
    n: e
    for n, e in FORMAT_NAMES.items()
    if not e.__abstractmethods__ and __import__("importlib.util").util.find_spec(f"simreaders.demo.{n}")
}  # TEMP
