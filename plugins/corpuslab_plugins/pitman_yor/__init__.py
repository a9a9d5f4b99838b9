"""Gibbs samplers for hierarchical Pitman-Yor models, shared by the smoothers and the segmenter.

Every module here imports numba, which is slow, so import them inside functions. `seating`
explains the terms restaurant, dish, table and customer.
"""
