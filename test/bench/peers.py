"""Time one workload in SciPy, scikit-learn or MNE, and print its median milliseconds and peak memory as JSON."""
import json
import re
import sys
import warnings
from pathlib import Path
from time import perf_counter

import numpy as np
from scipy import linalg, signal
from scipy.spatial import distance
from sklearn.covariance import oas
from sklearn.decomposition import FastICA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold
from sklearn.svm import SVC
from threadpoolctl import threadpool_info

warnings.simplefilter("ignore")
rng = np.random.default_rng(0)
Y = np.arange(288) % 4
SPLITS = [(np.arange(288),) * 2] + list(StratifiedKFold(10).split(Y, Y))
BANK = [signal.butter(5, (4 * k, 4 * k + 4), "band", fs=250, output="sos") for k in range(1, 10)]


def trials(count=288):
    return rng.normal(size=(22, 22)) @ rng.normal(size=(count, 22, 500))


def bank(x):
    return [signal.sosfiltfilt(sos, x) for sos in BANK]


def information(f, y):
    density = []
    for own in (f[y == k] for k in range(4)):
        h = own.std(0, ddof=1) * (0.75 * len(own)) ** -0.2
        d = f[:, None] / h - own / h
        density.append(np.exp(-0.5 * d * d).sum(1) / h)
    p = density / np.sum(density, 0)
    return (p * np.log(p + 1e-300)).sum((0, 1))


def classify(f, train, test):
    """MIBIF, KCCA by one Cholesky factor, and a linear SVM."""
    y = Y[train]
    f = f[:, np.argsort(information(f[train], y))[-40:]]
    k = np.exp(-distance.cdist(f, f[train], "sqeuclidean") / np.median(distance.pdist(f[train])))
    k -= k[train].mean(0)
    k -= k.mean(1, keepdims=True)
    factor = linalg.cho_factor(k[train] + np.eye(len(y)))
    targets = linalg.orth(np.eye(4)[y] - np.eye(4)[y].mean(0), rcond=1e-9)
    z = k @ linalg.cho_solve(factor, linalg.svd(linalg.cho_solve(factor, k[train] @ targets), full_matrices=False)[0])
    z /= z[train].std(0)
    return SVC(kernel="linear").fit(z[train], y).predict(z[test])


def train_numpy(x):
    """Filters and covariances once, for the fit and all ten folds."""
    covs = [b @ b.swapaxes(1, 2) for b in (b - b.mean(2, keepdims=True) for b in bank(x))]
    units = [c / c.trace(axis1=1, axis2=2)[:, None, None] for c in covs]
    for train, test in SPLITS:
        f = []
        for c, unit in zip(covs, units):
            for own in (Y[train] == k for k in range(4)):
                one, rest = unit[train[own]].mean(0), unit[train[~own]].mean(0)
                w = linalg.eigh(one, one + rest)[1][:, [0, 1, -2, -1]]
                p = (c @ w * w).sum(1)
                f.append(np.log(p / p.sum(1, keepdims=True)))
        classify(np.hstack(f), train, test)


def train_mne(x):
    import mne

    mne.set_log_level("error")
    bands = bank(x)
    for train, test in SPLITS:
        fits = ((b, mne.decoding.CSP(4, component_order="alternate").fit(b[train], Y[train] == k)) for b in bands for k in range(4))
        classify(np.hstack([csp.transform(b) for b, csp in fits]), train, test)


def tangent(x):
    """With batched eigenproblems, and the Riemannian mean iterated to 1e-8 as pyRiemann does."""

    def apply(function, c):
        values, vectors = np.linalg.eigh(c)
        return vectors * function(values)[..., None, :] @ vectors.swapaxes(-1, -2)

    covs = np.array([oas(t.T)[0] for t in signal.sosfiltfilt(signal.butter(5, (8, 30), "band", fs=250, output="sos"), x)])
    i, j = np.triu_indices(22)
    for train, test in SPLITS:
        mean = covs[train].mean(0)
        for _ in range(50):
            root, w = apply(np.sqrt, mean), apply(lambda v: v**-0.5, mean)
            step = apply(np.log, w @ covs[train] @ w).mean(0)
            mean = root @ apply(np.exp, step) @ root
            if linalg.norm(step) < 1e-8:
                break
        f = apply(np.log, w @ covs @ w)[:, i, j] * np.where(i == j, 1, np.sqrt(2))
        LogisticRegression().fit(f[train], Y[train]).predict_proba(f[test])


def window_decider():
    filters = rng.normal(size=(9, 16, 22))
    lda = LinearDiscriminantAnalysis().fit(rng.normal(size=(288, 144)), Y)
    return lambda x: lda.predict_proba(np.log([(w @ b).var(1) for w, b in zip(filters, bank(x[0]))]).reshape(1, -1))


def median_ms(work, make, runs):
    spent = []
    for _ in range(runs):
        data = make()
        start = perf_counter()
        work(data)
        spent.append(1000 * (perf_counter() - start))
    return float(np.median(spent))


ICA = FastICA(whiten=False, max_iter=20, tol=1e-30, random_state=0)
ms = {
    "filter-bank": lambda: median_ms(bank, trials, 5),
    "train-numpy": lambda: median_ms(train_numpy, trials, 5),
    "train-mne": lambda: median_ms(train_mne, trials, 1),
    "tangent": lambda: median_ms(tangent, trials, 5),
    "window": lambda: median_ms(window_decider(), lambda: trials(1), 500),
    "ica": lambda: median_ms(ICA.fit, lambda: rng.laplace(scale=0.5**0.5, size=(57600, 64)), 5) / 20,
}[sys.argv[1]]()
blas = sorted({pool["architecture"] for pool in threadpool_info() if "architecture" in pool})
peak = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
print(json.dumps({"ms": ms, "mb": peak / 1024, "blas": blas}))
