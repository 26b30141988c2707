"""Runs one peer. It reads a job as JSON from standard input, and prints what it measured.

A peer's `run` takes the job's settings, and returns a function that gives the results at some grid points.
"""
import importlib
import json
import resource
import sys
import time

import numpy as np

from problems import PROBLEMS

job = json.load(sys.stdin)
settings = job["settings"]
run = importlib.import_module(job["peer"]).run
start = time.process_time()
try:
    results = run(**settings)
except TimeoutError:
    print("null")
    sys.exit()
measured = {"seconds": time.process_time() - start}
measured["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2 ** 20 if sys.platform == "darwin" else 2 ** 10)
if "probes" in job:
    measured["values"] = [float(value) for value in results(np.array(job["probes"], int))]
elif settings["n"] <= 256:
    measured["l1"] = PROBLEMS[settings["problem"]].l1_error(results(None), settings["end"])
print(json.dumps(measured))
