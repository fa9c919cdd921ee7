"""peers.py NAME RUNS CHANNELS: time one workload, on one thread and on all, and print the medians as JSON."""
import json
import os
import sys
import warnings
from importlib.metadata import version
from time import perf_counter, process_time

import numpy as np
from scipy import linalg, signal
from scipy.spatial import distance
from sklearn.decomposition import FastICA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold
from sklearn.svm import SVC
from threadpoolctl import threadpool_info, threadpool_limits

warnings.simplefilter("ignore")
NAME, RUNS, CHANNELS = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
rng = np.random.default_rng(0)
Y = np.arange(288) % 4
BANK = [signal.butter(5, (4 * k, 4 * k + 4), "band", fs=250, output="sos") for k in range(1, 10)]


def splits(folds):
    """The fit on every trial, and then the folds."""
    return [(np.arange(288),) * 2, *StratifiedKFold(folds).split(Y, Y)]


def trials(count=288):
    return rng.normal(size=(CHANNELS, CHANNELS)) @ rng.normal(size=(count, CHANNELS, 500))


def recording(gaussians):
    """Sources with heavy tails, but for some Gaussian ones, among which FastICA never settles."""
    sources = rng.laplace(size=(57600, CHANNELS))
    sources[:, :gaussians] = rng.normal(size=(57600, gaussians))
    return sources @ rng.normal(size=(CHANNELS, CHANNELS))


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
    for train, test in splits(10):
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
    for train, test in splits(10):
        fits = ((b, mne.decoding.CSP(4, component_order="alternate").fit(b[train], Y[train] == k)) for b in bands for k in range(4))
        classify(np.hstack([csp.transform(b) for b, csp in fits]), train, test)


def tangent(x):
    """Filters and covariances once, for the fit and all five folds."""
    from pyriemann.estimation import Covariances
    from pyriemann.tangentspace import TangentSpace

    covs = Covariances("oas").transform(signal.sosfiltfilt(signal.butter(5, (8, 30), "band", fs=250, output="sos"), x))
    for train, test in splits(5):
        space = TangentSpace()
        model = LogisticRegression().fit(space.fit_transform(covs[train]), Y[train])
        if test is not train:
            model.predict_proba(space.transform(covs[test]))


def window_decider():
    filters = rng.normal(size=(9, 16, 22))
    lda = LinearDiscriminantAnalysis().fit(rng.normal(size=(288, 144)), Y)
    return lambda x: lda.predict_proba(np.log([(w @ b).var(1) for w, b in zip(filters, bank(x[0]))]).reshape(1, -1))


def median_ms(work, make, threads):
    """By the clock, and in processor time."""
    spent = []
    with threadpool_limits(threads):
        for _ in range(RUNS):
            data = make()
            start = np.array([perf_counter(), process_time()])
            work(data)
            spent.append(1000 * ([perf_counter(), process_time()] - start))
    return np.median(spent, 0).tolist()


# Importing is not timed.
__import__({"tangent": "pyriemann", "train-mne": "mne.decoding"}.get(NAME, "scipy"))
work, make = {
    "filter-bank": lambda: (bank, trials),
    "train-numpy": lambda: (train_numpy, trials),
    "train-mne": lambda: (train_mne, trials),
    "tangent": lambda: (tangent, trials),
    "window": lambda: (window_decider(), lambda: trials(1)),
    "ica": lambda: (FastICA(random_state=0).fit, lambda: recording(0)),
    "ica-long": lambda: (FastICA(random_state=0).fit, lambda: recording(CHANNELS // 2)),
}[NAME]()
medians = {threads: median_ms(work, make, threads) for threads in {1, len(os.sched_getaffinity(0))}}
times = {threads: clock for threads, (clock, _) in medians.items()}
blas = sorted({f"{pool['internal_api']} for {pool['architecture']}" for pool in threadpool_info() if "architecture" in pool})
versions = [f"{name} {version(name)}" for name in ("numpy", "scipy", "scikit-learn", "mne", "pyriemann")]
print(json.dumps({"times": times, "processor": medians[1][1], "libraries": ", ".join(versions + blas)}))
