"""A forked process can make the call that another thread was in the middle of."""

import os
import subprocess
import sys

import pytest

from support import ROOT

# The forks are spread over the first call of the thread.
PROGRAM = """
import io, os, signal, threading, time
import syllabary
from syllabary import Dictionary

def call():
    {call}

thread, children = threading.Thread(target=call), []
thread.start()
while not children or thread.is_alive() and len(children) < 8:
    time.sleep(0.0005 * len(children))
    children.append(os.fork())
    if children[-1] == 0:
        signal.alarm(60)
        call()
        os._exit(0)
raise SystemExit(any([os.waitpid(child, 0)[1] for child in children]))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.parametrize(
    "call",
    [
        "Dictionary.builtin('en').codec('best').compress('See you')",
        "Dictionary.builtin('es').codec('best')",
        "Dictionary.choose('See you at six').codec().compress('See you')",
        "with syllabary.open(io.BytesIO(), 'wt', level=9) as file: file.write('See you at six')",
        "syllabary.evaluate(Dictionary.builtin('en'), ['See you'] * 99, methods='huffsyllable')",
    ],
)
def test_a_child_does_not_wait_for_its_parents_thread(call):
    environment = {**os.environ, "SYLLABARY_PATH": str(ROOT / "dictionaries" / "es-1")}
    subprocess.run([sys.executable, "-Ic", PROGRAM.format(call=call)], env=environment, check=True)
