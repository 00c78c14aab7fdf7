"""``python -m book.start MODULE ...`` runs a module's ``main`` with no traceback on Ctrl-C.

Our own commands report an interrupt, but only once their slow imports are done. Until then, and
throughout other programs, Ctrl-C just ends the process.
"""

import gc
import signal
import sys
from importlib import import_module

if __name__ == "__main__":
    name, usual = sys.argv.pop(1), signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.disable()  # imports make no garbage, and searching for it adds a fifth to their time
    main = import_module(name).main
    gc.freeze()
    gc.enable()
    gc.set_threshold(50_000)  # nor does Sphinx make much
    if name.startswith("adgrmode"):
        signal.signal(signal.SIGINT, usual)
    main()
    gc.freeze()  # or Python searches once more as it exits
