"""Running cells of the matrix in as few pvbatch processes as their crashes allow."""

import json
import subprocess
from pathlib import Path

from support.paraview import command_for, environment, start, stop

SCRIPT = Path(__file__).with_name("in_pvbatch.py")


def run_cells(paraview, cells, ranks, timeout=600):
    """Return what each cell gave, by its label and filter, and all messages. A cell is [label, source, filter]."""
    outcomes, messages = {}, ""
    log, orders = paraview.folder / f"log-{ranks}.jsonl", paraview.folder / "orders.json"
    while cells := [cell for cell in cells if (cell[0], cell[2]) not in outcomes]:
        log.write_text("")
        orders.write_text(json.dumps({"plugin": paraview.plugin, "log": log, "cells": cells}, default=str))
        command = [*command_for("pvbatch", ranks), "--dr", str(SCRIPT), str(orders)]
        process = start(command, environment() | {"DISPLAY": paraview.display}, cwd=paraview.folder)
        try:
            messages += process.communicate(timeout=timeout)[0]
        except subprocess.TimeoutExpired:
            messages += stop(process)
        entries = [json.loads(line) for line in log.read_text().splitlines()]
        assert entries, messages
        outcomes |= {(label, name): outcome for label, name, outcome in entries}
    return outcomes, messages
