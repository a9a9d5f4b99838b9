"""Pitman-Yor processes as Chinese restaurants. Every module here imports numba, which is slow."""
