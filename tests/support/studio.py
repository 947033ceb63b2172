"""`simreaders render` with one pvbatch for many pictures, since its start costs more than they do."""

import contextlib
import io
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from simreaders.cli.main import main
from simreaders.tasks.protocol import CommandError
from support.cli import pixels
from support.paraview import command_for, environment, stop

_MARK = "studio "
_SERVER = f"""
import json, os, sys
from paraview import servermanager, simple
from simreaders.tasks import protocol

simple.LoadPlugin(sys.argv[1], ns=vars(simple))
manager = servermanager.ProxyManager()


def words(view):
    if view.GetXMLName() == "XYChartView":
        return dict(across=view.BottomAxisTitle.format(), up=view.LeftAxisTitle.format().strip())
    found = {{name: source.Text for (name, _), source in simple.GetSources().items() if hasattr(source, "Text")}}
    found["time"] = simple.FindSource("Time").Format
    for letter in "XYZ":
        found[letter + " numbers"] = list(getattr(view.AxesGrid, letter + "AxisLabels"))
    for bar in manager.GetProxiesInGroup("scalar_bars").values():
        found |= {{"bar": bar.Title, "bar numbers": [text.strip() for text in bar.LookupTable.Annotations[1::2]]}}
    return found


for line in open(0):
    answer = dict(warnings=[])
    try:
        listener = protocol.Listener(answer["warnings"].append, lambda done: None)
        answer["result"] = protocol.run("pictures.draw", listener, json.loads(line))
        answer["words"] = words(*simple.GetViews())
    except Exception as error:
        answer["failure"] = protocol.explain(error)
    for proxy in [*simple.GetViews(), *sorted(simple.GetSources().values(), key=lambda each: -each.GetGlobalID())]:
        simple.Delete(proxy)
    for group in ("lookup_tables", "piecewise_functions", "scalar_bars"):
        for (name, _), proxy in manager.GetProxiesInGroup(group).items():
            manager.UnRegisterProxy(group, name, proxy)
    os.write(1, ("\\n{_MARK}" + json.dumps(answer) + "\\n").encode())
"""


@dataclass
class Drawn:
    stdout: str
    stderr: str
    words: dict  # The texts of the scene, by what they label.
    path: Path

    @property
    def pixels(self):
        return pixels(self.path)


class Studio:
    def __init__(self, folder, plugin, display):
        script = folder / "studio.py"
        script.write_text(_SERVER)
        self._picture = folder / "picture.png"
        self._process = subprocess.Popen(
            [*command_for("pvbatch"), "--dr", "--no-mpi", str(script), str(plugin)],
            env=environment() | {"DISPLAY": display}, text=True, errors="replace", start_new_session=True,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        )  # fmt: skip

    def close(self):
        stop(self._process)

    def __call__(self, *arguments, status=0):
        """Run the command in this process. Later arguments replace the usual size and output."""
        self._picture.unlink(missing_ok=True)
        self._words = {}
        stdout, stderr = io.StringIO(), io.StringIO()
        with (
            mock.patch("simreaders.launching.pvbatch.run_on_screen", self._draw),
            mock.patch("signal.signal"),
            contextlib.redirect_stdout(stdout),
            contextlib.redirect_stderr(stderr),
        ):
            ended = main(["render", "--size", "640x400", "-o", str(self._picture), *map(str, arguments)])
        assert ended == status, stderr.getvalue()
        return Drawn(stdout.getvalue(), stderr.getvalue(), self._words, self._picture)

    def _draw(self, setup, task, listener, arguments, ranks):
        print(json.dumps(arguments, default=os.fspath), file=self._process.stdin, flush=True)
        said = []
        for line in self._process.stdout:
            if line.startswith(_MARK):
                break
            said.append(line)
        else:
            raise CommandError(f"pvbatch ended: {said}")
        answer = json.loads(line.removeprefix(_MARK))
        for warning in [*answer["warnings"], *filter(str.strip, said)]:
            listener.warn(warning)
        if "failure" in answer:
            raise CommandError(answer["failure"])
        self._words = answer["words"]
        return answer["result"]
