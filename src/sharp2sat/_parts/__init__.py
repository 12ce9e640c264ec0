"""Counts in independent parts: modulo primes, and under assignments of a few variables.

The same cut serves a memory limit, a checkpoint and a cluster.
"""
