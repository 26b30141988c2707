"""Prints the least microseconds that each kernel of the benchmark takes in NumPy."""
import json
import timeit

import numpy as np

random = np.random.default_rng(0)
large, tall, small = random.random((100, 100)), random.random((100, 30)), random.random((30, 30))
symmetric = small + small.T
kernels = {
    "GEMM 100³": lambda: large @ large,
    "QR 100×30": lambda: np.linalg.qr(tall),
    "SVD 30×30": lambda: np.linalg.svd(small),
    "symmetric eigen 30×30": lambda: np.linalg.eigh(symmetric),
}
print(json.dumps({name: min(timeit.repeat(run, number=100, repeat=10)) * 1e4 for name, run in kernels.items()}))
