"""Run a notebook's cells in IPython, in a process of their own.

Starting a kernel and importing pandas take longer than most notebooks do, so each
process is forked from one that has imported the libraries. demolit is not among them.
The browser tests and tools/update.py use real kernels.
"""

import io
import multiprocessing
import os
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

LIBRARIES = [
    "pandas",
    "scipy.stats",
    "scipy.interpolate",
    "matplotlib.pyplot",
    "matplotlib.backends.backend_agg",
    "IPython",
    "ipywidgets",
]


class Run(NamedTuple):
    error: tuple[str, str] | None  # the first, as its name and traceback
    stderr: list[str]  # of each cell
    outputs: list[list[dict]]  # of each cell, as a notebook would store them


def run_cells(cells, folder, env):
    forks = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if forks else "spawn")
    if forks:
        context.set_forkserver_preload(LIBRARIES)
    with context.Pool(1) as pool:
        return pool.apply_async(_run, (cells, folder, env)).get(timeout=300)


def _run(cells, folder, env):
    import matplotlib.pyplot as plt
    import pandas as pd
    from IPython import InteractiveShell

    os.chdir(folder)
    os.environ.update(env, IPYTHONDIR=str(folder))
    plt.switch_backend("agg")
    pd.set_option("display.max_columns", 20)  # as in a notebook
    errors, stderr, outputs = [], [], []

    def record(exc_tuple=None, *_, **__):
        error = (exc_tuple or sys.exc_info())[1]
        text = "".join(traceback.format_exception(error))
        errors.append((type(error).__name__, text))

    def show(data, *_, **__):
        kinds = {kind: data[kind] for kind in data if kind.startswith("text/")}
        if set(data) == set(kinds):  # neither a picture nor a widget
            shown.append({"data": kinds})

    def draw_figures():
        for number in plt.get_fignums():
            plt.figure(number).canvas.draw()
        plt.close("all")

    # IPython only shows an error in a value's display, and reports the cell as sound.
    shell = InteractiveShell.instance()
    shell.showtraceback = record
    shell.showsyntaxerror = lambda *_, **__: record()
    shell.events.register("post_execute", draw_figures)
    shell.displayhook.write_output_prompt = lambda: None
    shell.displayhook.write_format_data = shell.display_pub.publish = show
    for cell in cells:
        shown, printed, said = [], io.StringIO(), io.StringIO()
        with redirect_stdout(printed), redirect_stderr(said):
            result = shell.run_cell(cell, store_history=True)
        stderr.append(said.getvalue())
        outputs.append([{"text": printed.getvalue()}, *shown])
        if errors:
            return Run(errors[0], stderr, outputs)
        result.raise_error()
    return Run(None, stderr, outputs)
