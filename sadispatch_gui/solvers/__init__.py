"""The dispatch methods and the proof. Only `kernels` imports numba, and only when run."""
