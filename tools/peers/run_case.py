"""usage: run_case.py full_grid|low_rank PROBLEM SCHEME N STEPS END TOLERANCE"""
import importlib
import json
import resource
import sys
import time

from problems import PROBLEMS, SCHEMES

peer, name, scheme = sys.argv[1:4]
n, steps, end, tolerance = (read(text) for read, text in zip((int, int, float, float), sys.argv[4:]))
solve = importlib.import_module(peer).solve
start = time.perf_counter()
solution = solve(PROBLEMS[name], SCHEMES[scheme], n, steps, end, tolerance)
seconds = time.perf_counter() - start
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2 ** 20 if sys.platform == "darwin" else 2 ** 10)
l1 = PROBLEMS[name].l1_error(solution(), end) if n <= 256 else None
print(json.dumps({"seconds": seconds, "l1": l1, "megabytes": megabytes}))
