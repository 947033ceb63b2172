"""Run by pvbatch: do the job that the argument describes, and report in lines on standard output."""

import json
import os
import sys
from functools import partial
from typing import Any

from simreaders.cli import jobs


def send(kind: str, value: Any) -> None:
    # Not through sys.stdout, which ParaView leads into its message window.
    with os.fdopen(os.dup(1), "w") as output:
        output.write(f"\n{jobs.EVENT_MARK}{json.dumps([kind, value])}\n")


order = json.loads(bytes.fromhex(sys.argv[1]))
listener = jobs.Listener(partial(send, "warning"), partial(send, "progress"))
try:
    send("result", jobs.run(order["job"], listener, order["arguments"]))
except Exception as error:
    send("failure", jobs.explain(error))
